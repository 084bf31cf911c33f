// The search for any processor.
#include <array>
#include <functional>
#include <utility>

#include "transpose.hpp"
#include "worker.hpp"

#define ORTHOSET_ISA portable
#include "simd_portable.hpp"
// The rest builds on the vector types.
#include "search_worker.hpp"
#include "tile_ranker.hpp"
