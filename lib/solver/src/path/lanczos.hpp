// The lowest buckling loads of a large structure, from one factorisation.
#pragma once

#include <optional>

#include "path/linear_buckling.hpp"

namespace equipath::detail {

// There is no answer unless it is proven complete: not for multiple loads, a stiffness that is not
// linear in the load factor, or one that round-off has touched.
std::optional<Eigenpairs> lanczos_eigenpairs(Structure& structure, const LinearStates& states,
                                             double strain, int count);

}  // namespace equipath::detail
