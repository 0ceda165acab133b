#include "hunt/shrink.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <cmath>
#include <set>

#include "format/document.hpp"
#include "format/features.hpp"
#include "support/parallel.hpp"
#include "support/text.hpp"

namespace equipath::harness {
namespace {

// The generator's names are unlike all keys and keywords, so they can be sought anywhere.
bool mentions(const Json& value, const std::string& name) {
  return value.key == name || value.text == name ||
         std::ranges::any_of(value.items, [&](const Json& item) { return mentions(item, name); });
}

void replace_name(Json& value, const std::string& from, const std::string& to) {
  for (std::string* text : {&value.key, &value.text}) {
    if (*text == from) *text = to;
  }
  for (Json& item : value.items) replace_name(item, from, to);
}

bool is_roundable(const Json& item) {
  return item.type == Json::Type::number && item.number != 0 && is_load_value(item);
}

// The nearest power of ten, and the nearest number of one digit.
std::array<double, 2> rounder_than(double value) {
  const double decade = std::round(std::log10(std::abs(value)));
  return {parse_number(fmt::format("{}1e{}", value < 0 ? "-" : "", decade)).value_or(value),
          parse_number(fmt::format("{:.0e}", value)).value_or(value)};
}

// The position of the first copy from `start` on that fails and has not been tried, or else their
// number. The copies up to it count as tried, however far other threads have looked ahead.
std::size_t first_failing(const std::vector<Json>& copies, std::size_t start,
                          std::set<std::string>& tried,
                          const std::function<bool(const Json&)>& fails) {
  std::vector<std::size_t> fresh;
  std::set<std::string> listed;
  for (std::size_t i = start; i < copies.size(); ++i) {
    std::string text = text_of(copies[i]);
    if (!tried.contains(text) && listed.insert(std::move(text)).second) fresh.push_back(i);
  }
  std::atomic<std::size_t> first = copies.size();
  parallel_for(fresh.size(), [&](std::size_t k) {
    if (fresh[k] > first || !fails(copies[fresh[k]])) return;
    for (std::size_t known = first; fresh[k] < known;) first.compare_exchange_weak(known, fresh[k]);
  });
  for (const std::size_t i : fresh) {
    if (i <= first) tried.insert(text_of(copies[i]));
  }
  return first;
}

// Collects changed copies of a document.
class Simpler {
 public:
  explicit Simpler(Json document) : document_(std::move(document)) {}

  std::vector<Json> theories() {
    add([](Json& copy) { set_key(copy, "geometry", "linear"); });
    for (const std::string& feature : features_of(document_))
      add([&](Json& copy) { remove_feature(copy, feature); });
    add([](Json& copy) {
      std::vector<Json>& steps = find_key(copy, "steps")->items;
      if (steps.size() < 2) return;
      std::ranges::copy(value_of(steps[1], "loads").items,
                        std::back_inserter(find_key(steps[0], "loads")->items));
      steps.resize(1);
    });
    return std::move(copies_);
  }

  // Half of the members go, or a quarter, down to one. Then one goes and a support takes its place,
  // or its ends become one node.
  std::vector<Json> members() {
    const std::vector<Json>& all = value_of(document_, "members").items;
    if (all.size() < 2) return {};
    for (std::size_t run = all.size() / 2; run > 0; run /= 2) {
      for (std::size_t end = all.size(); end >= run; end -= run) {
        add([&](Json& copy) {
          for (std::size_t m = end - run; m < end; ++m) forget(copy, all[m].key);
        });
      }
    }
    for (const Json& member : all) {
      for (const std::size_t end : {0, 1}) {
        const std::string& node = value_of(member, "nodes").items[end].text;
        const std::string& other = value_of(member, "nodes").items[1 - end].text;
        add([&](Json& copy) {
          forget(copy, member.key);
          hold(copy, node);
        });
        add([&](Json& copy) {
          forget(copy, member.key);
          erase_key(*find_key(copy, "nodes"), node);
          Json* supports = find_key(copy, "supports");
          if (supports != nullptr && has_key(*supports, other)) erase_key(*supports, node);
          replace_name(copy, node, other);
        });
      }
    }
    return std::move(copies_);
  }

  // Whole loads, springs and supports go, and then single keys of what is left.
  std::vector<Json> details() {
    for (const std::string_view holder : {"steps", ""}) {
      for (const std::string_view key : {"steps", "loads", "springs", "links", "supports"}) {
        erase_each(holder, [key](Json& entry) { return find_key(entry, key); });
      }
    }
    for (const std::string_view part : {"steps", "loads", "members", "springs", "sections"})
      erase_each(part, [](Json& entry) { return &entry; });
    for (const Json& section : value_of(document_, "sections").items) {
      for (const Json& kept : value_of(document_, "sections").items) {
        if (kept.key >= section.key) continue;
        add([&](Json& copy) { replace_name(*find_key(copy, "members"), section.key, kept.key); });
      }
    }
    return std::move(copies_);
  }

  // Members come to lie along the axes, and other numbers become powers of ten.
  std::vector<Json> numbers() {
    const std::vector<Json>& nodes = value_of(document_, "nodes").items;
    add([&](Json& copy) { move_origin(copy, nodes.front()); });
    for (std::size_t n = 1; n < nodes.size(); ++n) {
      for (std::size_t i = 0; i < nodes[n].items.size(); ++i)
        add([&](Json& copy) { entries_of(copy, "nodes")[n]->items[i].number = 0; });
    }
    for (const std::string_view part : {"loads", "sections", "springs"}) {
      add([&](Json& copy) {  // all at once, which mostly does
        for (Json* entry : entries_of(copy, part)) {
          for (Json& item : entry->items) {
            if (is_roundable(item)) item.number = rounder_than(item.number).front();
          }
        }
      });
      const std::vector<Json*> entries = entries_of(document_, part);
      for (std::size_t e = 0; e < entries.size(); ++e) {
        for (const Json& item : entries[e]->items) {
          if (!is_roundable(item)) continue;
          for (const double value : rounder_than(item.number))
            add([&](Json& copy) { set_key(*entries_of(copy, part)[e], item.key, value); });
        }
      }
    }
    return std::move(copies_);
  }

 private:
  void add(const std::function<void(Json&)>& change) {
    Json copy = document_;
    change(copy);
    copies_.push_back(tidied(std::move(copy)));
  }

  void erase_each(std::string_view part, const std::function<Json*(Json&)>& list_in) {
    const std::vector<Json*> entries = entries_of(document_, part);
    for (std::size_t e = 0; e < entries.size(); ++e) {
      const Json* list = list_in(*entries[e]);
      for (std::size_t i = 0; list != nullptr && i < list->items.size(); ++i) {
        if (list->items[i].key == "element" || list->items[i].key == "loads") continue;
        add([&](Json& copy) {
          std::vector<Json>& items = list_in(*entries_of(copy, part)[e])->items;
          items.erase(items.begin() + static_cast<std::ptrdiff_t>(i));
        });
      }
    }
  }

  // As the most firmly held node is.
  void hold(Json& copy, const std::string& node) const {
    const std::vector<Json>& supports = value_of(document_, "supports").items;
    const auto firmness = [](const Json& support) {
      return support.type == Json::Type::list ? support.items.size() : 0;
    };
    if (supports.empty() || !has_key(copy, "supports")) return;
    set_key(*find_key(copy, "supports"), node, *std::ranges::max_element(supports, {}, firmness));
  }

  static void move_origin(Json& copy, const Json& origin) {
    std::vector<Json*> points = entries_of(copy, "nodes");
    for (Json* member : entries_of(copy, "members")) points.push_back(find_key(*member, "through"));
    for (Json* point : points) {
      for (std::size_t i = 0; point != nullptr && i < point->items.size(); ++i)
        point->items[i].number =
            std::round(1e6 * (point->items[i].number - origin.items[i].number)) / 1e6;
    }
  }

  Json document_;
  std::vector<Json> copies_;
};

}  // namespace

void forget(Json& document, const std::string& name) {
  const auto erase_in = [&](Json& holder, std::initializer_list<std::string_view> parts) {
    for (const std::string_view key : parts) {
      Json* part = find_key(holder, key);
      if (part == nullptr) continue;
      std::erase_if(part->items, [&](const Json& entry) { return mentions(entry, name); });
      if (part->items.empty() && key != "loads") erase_key(holder, key);
    }
  };
  erase_in(document,
           {"nodes", "sections", "members", "supports", "springs", "links", "diaphragms"});
  for (Json* step : entries_of(document, "steps")) erase_in(*step, {"loads", "fix", "release"});
}

Json tidied(Json document) {
  for (const std::string_view part : {"nodes", "sections"}) {
    for (const Json& entry : std::vector(value_of(document, part).items)) {
      if (!mentions(value_of(document, "members"), entry.key)) forget(document, entry.key);
    }
  }
  tidy_loads(document);
  return document;
}

Json shrink(Json document, const std::function<bool(const Json&)>& fails) {
  document = tidied(std::move(document));
  std::set<std::string> tried{text_of(document)};
  for (bool changed = true; changed;) {
    changed = false;
    for (const auto pass :
         {&Simpler::theories, &Simpler::members, &Simpler::details, &Simpler::numbers}) {
      std::vector<Json> copies = (Simpler(document).*pass)();
      // After a success the pass goes on from the same place, since what came before it failed.
      for (std::size_t i = first_failing(copies, 0, tried, fails); i < copies.size();
           i = first_failing(copies, i, tried, fails)) {
        document = std::move(copies[i]);
        copies = (Simpler(document).*pass)();
        changed = true;
      }
    }
  }
  return document;
}

}  // namespace equipath::harness
