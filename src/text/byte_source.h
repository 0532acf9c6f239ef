#pragma once

#include <functional>
#include <memory>
#include <span>
#include <string>
#include <string_view>

// Where input comes from: files or memory, as they are or decoded as text.
namespace cairn {

// A stream of bytes. Failures throw kBadInput.
class ByteSource {
 public:
  virtual ~ByteSource() = default;

  // Blocks for the first byte only, so that an interactive writer is never kept waiting. Returns 0
  // at the end.
  virtual size_t Read(std::span<char> buffer) = 0;
};

struct InputOptions {
  std::string encoding = {};  // As iconv names it. Empty: UTF-8, or UTF-16 where the bytes show it.
  int cancel_fd = -1;         // The input ends as soon as this is readable.
  std::function<void(double)> on_progress = {};  // Gets the share of a regular file that is read.
};

// The bytes of a file, or of standard input for "-".
std::unique_ptr<ByteSource> OpenFile(const std::string& path, const InputOptions& options);

std::unique_ptr<ByteSource> OpenBytes(std::string bytes);
std::unique_ptr<ByteSource> ViewBytes(std::string_view bytes);  // They must outlive it.

// `source` unzipped and as UTF-8 without a byte-order mark. Reads nothing before the first Read().
std::unique_ptr<ByteSource> AsText(std::unique_ptr<ByteSource> source, const std::string& encoding);

}  // namespace cairn
