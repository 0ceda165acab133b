// The closed forms of thin-walled members, and of beams on elastic foundations.
#pragma once

#include <vector>

#include "equipath/closed_forms.hpp"

namespace equipath::reference {

std::vector<ClosedForm> thin_walled_forms();
std::vector<ClosedForm> foundation_forms();

}  // namespace equipath::reference
