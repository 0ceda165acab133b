// The tables of a result on a page. A long one keeps its first or its largest rows, and says so.
#pragma once

#include <optional>
#include <string_view>
#include <utility>
#include <vector>

#include "equipath/reports/sheet.hpp"
#include "equipath/reports/wireframe.hpp"
#include "support/result_view.hpp"

namespace equipath::reports {

// With the displacements that are `watched`, each by its node and its component.
Sheet critical_sheet(const Wireframe& frame, const ResultView& result,
                     const std::optional<ResultView>& reference,
                     const std::vector<std::pair<std::size_t, std::string_view>>& watched);
Sheet events_sheet(const Wireframe& frame, const ResultView& result);
// The final displacements or reactions.
Sheet nodes_sheet(const Wireframe& frame, const ResultView& result, NodeRecords StateView::*part);
Sheet attachments_sheet(const Wireframe& frame, const ResultView& result);  // springs and links
Sheet extremes_sheet(const Wireframe& frame, const StateView& state);
Sheet verification_sheet(const Verification& verification);

}  // namespace equipath::reports
