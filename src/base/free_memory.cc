#include "src/base/free_memory.h"

#include <malloc.h>

namespace cairn {

void ReturnFreeMemory() {
#ifdef __GLIBC__
  malloc_trim(0);
#endif
}

}  // namespace cairn
