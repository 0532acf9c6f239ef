#pragma once

namespace cairn {

// Gives the heap's unused pages back to the system. Large arrays do not come from the heap, so they
// would never reuse them. It takes milliseconds: call it between the stages of a large job.
void ReturnFreeMemory();

}  // namespace cairn
