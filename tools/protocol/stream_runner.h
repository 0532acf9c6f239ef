#pragma once

#include <atomic>
#include <condition_variable>
#include <exception>
#include <functional>
#include <map>
#include <mutex>

#include "src/text/byte_source.h"
#include "tools/protocol/requests/request_reader.h"
#include "tools/protocol/responder.h"

namespace cairn {

// Answers one stream of requests on several threads, in order and in bounded memory. Each thread
// takes a batch in its turn, answers it, and writes whatever has become next.
class StreamRunner {
 public:
  using Write = std::function<void(std::string_view)>;

  // `cancelled` says whether the input's end is an interruption, after which a partial last line
  // is no request. `caution` hears of columns that are not used.
  StreamRunner(
      Responder& responder, ByteSource& input, Write write,
      std::function<bool()> cancelled = [] { return false; },
      std::function<void(const std::string&)> caution = {})
      : responder_(responder),
        input_(input),
        write_(std::move(write)),
        cancelled_(std::move(cancelled)),
        reader_(responder.vertex_ids(),
                {responder.NameCheck(), responder.ignored_columns(), std::move(caution)}) {}

  // Returns at the end of input or after Stop(). Rethrows the first failure to read or to write.
  void Run(unsigned threads);

  // Ends the run after the batches in progress. Any thread may call it.
  void Stop() { stopping_ = true; }
  bool stopping() const { return stopping_; }

  // The sums so far, without text. Any thread may call it.
  Answers totals();

 private:
  void Work(size_t most_unwritten);
  std::vector<Request> ReadBatch();
  void AwaitWritten(uint64_t count);
  void Deliver(uint64_t ticket, Answers answers);

  Responder& responder_;
  ByteSource& input_;
  Write write_;
  std::function<bool()> cancelled_;
  std::atomic<bool> stopping_ = false;

  std::mutex input_mutex_;
  RequestReader reader_;
  std::string chunk_;
  uint64_t tickets_ = 0;

  std::mutex output_mutex_;
  std::condition_variable progress_;
  std::map<uint64_t, Answers> ready_;
  uint64_t written_ = 0;
  bool writing_ = false;
  Answers totals_;
  std::exception_ptr failure_;
};

}  // namespace cairn
