#include "src/text/byte_source.h"

#include <fcntl.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <utility>

#include "src/base/error.h"
#include "src/base/text.h"

namespace cairn {
namespace {

class FileSource : public ByteSource {
 public:
  FileSource(const std::string& path, InputOptions options)
      : options_(std::move(options)),
        fd_(path == "-" ? dup(STDIN_FILENO) : open(path.c_str(), O_RDONLY | O_CLOEXEC)) {
    struct stat status {};
    if (fd_ >= 0 && fstat(fd_, &status) == 0 && S_ISDIR(status.st_mode)) {
      close(std::exchange(fd_, -1));
      errno = EISDIR;
    }
    if (fd_ < 0)
      throw Error(ErrorCode::kBadInput, Printable(path) + ": cannot open: " + SystemMessage());
    if (S_ISREG(status.st_mode)) size_ = static_cast<double>(status.st_size);
  }
  FileSource(const FileSource&) = delete;
  FileSource& operator=(const FileSource&) = delete;
  ~FileSource() override { close(fd_); }

  size_t Read(std::span<char> buffer) override {
    for (;;) {
      std::array<pollfd, 2> watched{{{fd_, POLLIN, 0}, {options_.cancel_fd, POLLIN, 0}}};
      if (poll(watched.data(), watched.size(), -1) < 0 && errno == EINTR) continue;
      if (watched[1].revents != 0) return 0;
      const ssize_t count = read(fd_, buffer.data(), buffer.size());
      if (count < 0 && (errno == EINTR || errno == EAGAIN)) continue;
      if (count < 0) throw Error(ErrorCode::kBadInput, "cannot read: " + SystemMessage());
      done_ += static_cast<double>(count);
      if (options_.on_progress && size_ > 0) options_.on_progress(done_ / size_);
      return count;
    }
  }

 private:
  InputOptions options_;
  int fd_;
  double size_ = 0;
  double done_ = 0;
};

template <class Bytes>
class MemorySource : public ByteSource {
 public:
  explicit MemorySource(Bytes bytes) : bytes_(std::move(bytes)) {}

  size_t Read(std::span<char> buffer) override {
    const size_t count = bytes_.copy(buffer.data(), buffer.size(), next_);
    next_ += count;
    return count;
  }

 private:
  Bytes bytes_;
  size_t next_ = 0;
};

}  // namespace

std::unique_ptr<ByteSource> OpenFile(const std::string& path, const InputOptions& options) {
  return std::make_unique<FileSource>(path, options);
}

std::unique_ptr<ByteSource> OpenBytes(std::string bytes) {
  return std::make_unique<MemorySource<std::string>>(std::move(bytes));
}

std::unique_ptr<ByteSource> ViewBytes(std::string_view bytes) {
  return std::make_unique<MemorySource<std::string_view>>(bytes);
}

}  // namespace cairn
