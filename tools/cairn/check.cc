#include "storage/checker.h"
#include "tools/cairn/commands.h"
#include "tools/cli/output.h"
#include "tools/cli/shared_flags.h"

namespace cairn {

Command CheckCommand() {
  return {.name = "check",
          .arguments = "--db=FILE",
          .summary =
              "Verify the database, the learned state and the index. It changes nothing, and exits "
              "with 1 and the cause if something is wrong",
          .example = "cairn check --db=roads.db",
          .flags = {"db", "state"},
          .run = [](const Arguments& /*arguments*/) {
            CheckDatabase(DatabasePath(), StateFolder(DatabasePath(), FLAGS_state),
                          [](const std::string& passed) { Print("ok: " + passed + "\n"); });
            return kExitDone;
          }};
}

}  // namespace cairn
