#pragma once

#include <string>

#include "tools/cli/command_line.h"

// Help, man pages and completion all come from a program's table of commands, so none goes stale.
namespace cairn {

// Of one command, or with null of the whole program.
std::string Help(const Program& program, const Command* command);
std::string ManPage(const Program& program);
std::string BashCompletion(const Program& program);

}  // namespace cairn
