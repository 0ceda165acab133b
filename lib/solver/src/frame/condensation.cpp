// Static condensation of each member onto its two ends.
//
// A stretch of a member has the unknowns (u, d, r₁, r₂): the translation of its first node, the
// difference of its ends' translations, and their rotations. No force depends on u, so round-off
// cannot make a translation strain it. The error then grows as n² with n elements, and not as the
// n⁴ of an assembled matrix. The row of u is the derivative of the load's resultant, and only a
// foundation fills its column. So the matrices have u only where a load follows the motion.
//
// First each element loses its inner unknowns. Then the elements so far, A, are joined to the next,
// B. With the rotation r between them, A sees (u, d - b, r₁, r) and B sees (u + d - b, b, r, r₂):
//
//          an element                        a join
//     u  d  r₁ r₂ │ inner             u  d  r₁ r₂ │ r  b
//   ┌─────────────┼───────┐         ┌─────────────┼──────┐
//   │    kept     │       │         │    kept     │      │
//   ├─────────────┘       │         ├─────────────┘      │
//   │      eliminated     │         │     eliminated     │
//   └─────────────────────┘         └────────────────────┘
//
// Elimination runs from the last unknown to the first, and loses as many digits as the stiffest
// part of a structure has over the softest. In 32 digits, rigid members, stiff zones and very short
// elements need no care of their own.
#include "frame/condensation.hpp"

#include <algorithm>

#include "sparse/elimination.hpp"

namespace equipath::detail {
namespace {

struct AnySizes {
  AnySizes(const Mesh& mesh, std::size_t m)
      : axes(mesh.members[m].axes),
        parts(mesh.members[m].parts),
        lead(mesh.frame.load_follows(m) ? axes : 0) {}
  static constexpr int most = most_end_values + 3 + most_parts;  // unknowns in a join
  int axes;
  int parts;
  int lead;  // how many of u the matrices have
};

// The same as constants, with which a plane frame's small loops unroll.
struct PlaneSizes {
  PlaneSizes(const Mesh& /*mesh*/, std::size_t /*m*/) {}
  static constexpr int most = 9;
  static constexpr int axes = 2;
  static constexpr int parts = 1;
  static constexpr int lead = 0;
};

template <class Sizes, class Number>
class Condensation final : public Factorisation {
 public:
  Condensation(const Mesh& mesh, const Constraints& constraints, const Lists<Index>& blocks,
               Symmetry symmetry)
      : mesh_(mesh),
        equations_(constraints, blocks, symmetry, mesh.threads),
        members_(mesh.members.size()),
        gradients_(mesh.frame.spatial ? members_.size() : 0),
        theory_(mesh.frame.geometry, mesh.kinematics),
        symmetric_(symmetry == Symmetry::exact && !wide) {
    for (const space::Step& step : mesh.frame.steps)
      symmetric_ = symmetric_ && step.tangent != Tangent::differences;
    Condensation::make_room();
  }

  void make_room() override {
    Index factors = 0;
    Index points = 0;
    for (std::size_t m = 0; m < members_.size(); ++m) {
      members_[m] = {factors, points};
      const Chain chain(*this, m);
      factors = chain.join_at(chain.member.divisions);
      points += chain.member.inner.own > 0 ? chain.member.divisions * chain.size : 0;
      // A pressure is symmetric only in its sum, and the rows of carried unknowns never are.
      symmetric_ = symmetric_ && chain.lead == 0 && chain.member.inner.carried == 0;
    }
    room_ = std::vector<Number>();
    room_.resize(symmetric_ ? factors : 2 * factors);
    factors_ = {room_.data(), room_.data() + (symmetric_ ? 0 : factors)};
    points_.resize(points);
  }

  void add_element(std::size_t m, Index e, Response& response, Probe& probe) override {
    const Chain chain(*this, m);
    const Index n = chain.size;
    Inertia& inertia = members_[m].inertia;
    if (e == 0) inertia = {};
    thread_local std::vector<Number> room;
    Number* a = nullptr;
    if constexpr (!wide) a = chain.lead == 0 ? response.tangent.data() : a;
    if (a == nullptr) {
      room.assign(n * n, 0);
      a = room.data();
      for (Index j = chain.lead; j < n; ++j) {
        for (int i = 0; i < chain.lead; ++i) {
          a[i + n * j] = -response.resultant_slope(i, j - chain.lead);
          a[j + n * i] = response.origin_slope(j - chain.lead, i);
        }
        std::copy_n(&response.tangent(0, j - chain.lead), n - chain.lead, a + chain.lead + n * j);
      }
    }
    if (chain.member.inner.own > 0) {
      const LocalState at = probe.state(e);
      std::copy_n(at.unknowns.data(), n - chain.lead, points_.data() + members_[m].points + n * e);
      members_[m].load_factor = at.factor;
    }
    eliminate(a, n, chain.kept(), factors_ + chain.element_at(e), inertia);
    inertia.negatives -= chain.member.inner.multipliers + chain.member.inner.stresses;
    Number* joined = elements_so_far();
    if (e == 0) return copy_kept(chain, a, n, joined);
    join(chain, joined, a, factors_ + chain.join_at(e), inertia);
  }

  void end_member(std::size_t m, const Probe& probe, const EndValues& forces) override {
    const Chain chain(*this, m);
    const int kept = chain.kept();
    const int ends = 2 * chain.node_size();
    Number* block = equations_.stiffness(m);
    // The columns of the end nodes, and then their rows.
    Square half;
    for (int i = 0; i < kept; ++i)
      to_nodes(chain, chain.lead, elements_so_far() + i, &half[i], kept);
    Square whole;
    Number* on_nodes = probe.has_quaternions() ? whole.data() : block;
    for (int j = 0; j < ends; ++j)
      to_nodes(chain, chain.lead, &half[kept * j], on_nodes + ends * j);
    if (!probe.has_quaternions()) return;
    const EndGradient& gradient = gradients_[m] = probe.gradient();
    const Index count = std::ssize(mesh_.member_freedoms[m]);
    for (int i = 0; i < ends; ++i) gradient.to_joints(&whole[i], &half[i], ends);
    for (Index j = 0; j < count; ++j) gradient.to_joints(&half[ends * j], block + count * j);
    probe.add_turning(forces, [&](int i, int j, double entry) { block[i + count * j] += entry; });
  }

  void set_block(std::size_t block, std::span<const double> stiffness) override {
    std::copy(stiffness.begin(), stiffness.end(), equations_.stiffness(block));
  }

  Inertia factorize(const Vector& ground) override {
    Inertia inertia;
    for (const Stored& member : members_) inertia.add(member.inertia);
    if (inertia.regular()) inertia.add(equations_.factorize(ground));
    return inertia;
  }

  void solve(Vector& values, const Vector& held) const override {
    in_numbers(values, [&](Number* x) {
      std::vector<Line> reduced(members_.size());
      in_parallel(members_.size(), mesh_.threads, [&](std::size_t begin, std::size_t end) {
        for (std::size_t m = begin; m < end; ++m) reduced[m] = reduce({*this, m}, x);
      });
      for (std::size_t m = 0; m < members_.size(); ++m) add_to_joints(m, reduced[m], x);
      equations_.solve(x, held);
      in_parallel(members_.size(), mesh_.threads, [&](std::size_t begin, std::size_t end) {
        for (std::size_t m = begin; m < end; ++m) recover({*this, m}, x);
      });
    });
  }

  void pass_to_nodes(Vector& forces) const override {
    in_numbers(forces, [&](Number* x) {
      for (std::size_t m = 0; m < members_.size(); ++m) {
        const Chain chain(*this, m);
        const int size = chain.node_size();
        Line ends{};
        for (Index e = 0; e < chain.member.divisions; ++e) {
          Line nodes;
          to_nodes(chain, chain.axes, reduce_element(chain, e, x).data(), nodes.data());
          Number* a = e == 0 ? ends.data() : x + chain.member.inner_node(e);
          Number* b =
              e + 1 == chain.member.divisions ? &ends[size] : x + chain.member.inner_node(e + 1);
          for (int k = 0; k < size; ++k) a[k] += nodes[k], b[k] += nodes[size + k];
        }
        add_to_joints(m, ends, x);
      }
    });
  }

 private:
  static constexpr bool wide = std::is_same_v<Number, Wide>;
  // A vector has all of u, and then the rest of a matrix's unknowns.
  using Line = std::array<Number, Sizes::most>;
  using Square = std::array<Number, Sizes::most * Sizes::most>;

  struct Stored {
    Index factors = 0;  // where its own begin
    Index points = 0;
    double load_factor = 0;  // at its last factorisation
    Inertia inertia{};
  };

  // The sizes of one member's matrices, and the places of their factors.
  struct Chain : Sizes {
    Chain(const Condensation& all, std::size_t index)
        : Sizes(all.mesh_, index),
          m(index),
          member(all.mesh_.members[m]),
          size(kept() + member.inner.tangent_size()),
          first(all.members_[m].factors) {}
    int node_size() const { return this->axes + this->parts; }
    int kept() const { return this->lead + this->axes + 2 * this->parts; }
    int join_size() const { return kept() + node_size(); }
    int skipped() const { return this->axes - this->lead; }  // of a vector, before a matrix's rows
    Index element_at(Index e) const { return first + e * factor_count(size, kept()); }
    Index join_at(Index e) const {
      return element_at(member.divisions) + (e - 1) * factor_count(join_size(), kept());
    }

    std::size_t m;
    const MeshMember& member;
    Index size;  // of an element's matrix
    Index first;
  };

  // The condensed matrix of the elements joined so far, in the member that this thread is working
  // on.
  static Number* elements_so_far() {
    thread_local Square joined;
    return joined.data();
  }

  template <class Use>
  static void in_numbers(Vector& values, const Use& use) {
    if constexpr (wide) {
      std::vector<Wide> x(values.begin(), values.end());
      use(x.data());
      std::ranges::transform(x, values.begin(), [](Wide value) { return value.high; });
    } else {
      use(values.data());
    }
  }

  static void copy_kept(const Chain& chain, const Number* a, Index size, Number* kept) {
    for (int j = 0; j < chain.kept(); ++j) {
      for (int i = 0; i < chain.kept(); ++i) *kept++ = a[i + size * j];
    }
  }

  // From the forces on (u, d, r₁, r₂), with `lead` of u, to those on the two nodes. Successive
  // values lie `stride` apart.
  static void to_nodes(const Chain& chain, int lead, const Number* forces, Number* nodes,
                       Index stride = 1) {
    const Number* rest = forces + stride * lead;
    Number* second = nodes + stride * chain.node_size();
    for (int k = 0; k < chain.axes; ++k) {
      nodes[stride * k] = (k < lead ? forces[stride * k] : Number(0)) - rest[stride * k];
      second[stride * k] = rest[stride * k];
    }
    for (int k = chain.axes; k < chain.node_size(); ++k) {
      nodes[stride * k] = rest[stride * k];
      second[stride * k] = rest[stride * (k + chain.parts)];
    }
  }

  // Replaces `a` by the join of it and the kept part of an element's matrix `b`.
  static void join(const Chain& chain, Number* a, const Number* b, Triangles<Number> factors,
                   Inertia& inertia) {
    const int kept = chain.kept();
    const int n = chain.join_size();
    const int d = chain.lead;  // the rows at which these begin
    const int r1 = d + chain.axes;
    const int r2 = r1 + chain.parts;
    const int last = kept + chain.parts;
    const auto in_a = [&](int i) { return i < r2 ? i : i + chain.parts; };
    const auto in_b = [&](int i) {
      return i < d ? i : i < r1 ? last + i - d : i < r2 ? kept + i - r1 : i;
    };
    Square k;
    std::fill_n(k.begin(), n * n, 0);
    // Until the last two loops, the place of d stands for A's difference d - b.
    for (int j = 0; j < kept; ++j) {
      for (int i = 0; i < kept; ++i) k[in_b(i) + n * in_b(j)] = b[i + chain.size * j];
      for (int i = 0; i < d; ++i) k[d + i + n * in_b(j)] = b[i + chain.size * j];
    }
    std::copy_n(k.begin(), n * d, k.begin() + n * d);
    for (int j = 0; j < kept; ++j) {
      for (int i = 0; i < kept; ++i) k[in_a(i) + n * in_a(j)] += a[i + kept * j];
    }
    for (int j = 0; j < chain.axes; ++j) {
      for (int i = 0; i < n; ++i) k[i + n * (last + j)] -= k[i + n * (d + j)];
    }
    for (int j = 0; j < n; ++j) {
      for (int i = 0; i < chain.axes; ++i) k[last + i + n * j] -= k[d + i + n * j];
    }
    eliminate(k.data(), n, kept, factors, inertia);
    copy_kept(chain, k.data(), n, a);
  }

  // Has an element reduce or recover its own unknowns, which it does in doubles. `ends` is a vector
  // on (u, d, r₁, r₂).
  template <class Use>
  void on_own_unknowns(const Chain& chain, Index e, Number* ends, Number* inner, Use use) const {
    const int count = chain.member.end_unknowns();
    thread_local Vector values;
    values.resize(count + chain.member.inner.state_size());
    const auto place = [&](Index i) -> Number& {
      return i < count ? ends[chain.axes + i] : inner[i - count];
    };
    for (Index i = 0; i < values.size(); ++i) values[i] = static_cast<double>(place(i));
    const double* point = points_.data() + members_[chain.m].points + chain.size * e;
    (mesh_.element(chain.m, e).*use)(
        {{point, chain.size - chain.lead}, theory_, members_[chain.m].load_factor}, values);
    for (Index i = 0; i < values.size(); ++i) place(i) = values[i];
  }

  // Substitutes forward or back with one element's factors.
  template <bool Back>
  void substitute(const Chain& chain, Index e, Line& ends, Number* inner) const {
    const Index count = chain.size - chain.kept();
    if (count == 0) return;
    thread_local std::vector<Number> x;
    x.resize(chain.size);
    std::copy_n(&ends[chain.skipped()], chain.kept(), x.data());
    std::copy_n(inner, count, x.data() + chain.kept());
    const Triangles<Number> factors = factors_ + chain.element_at(e);
    Back ? backward(factors, chain.size, chain.kept(), x.data())
         : forward(factors, chain.size, chain.kept(), x.data());
    std::copy_n(x.data(), chain.kept(), &ends[chain.skipped()]);
    std::copy_n(x.data() + chain.kept(), count, inner);
  }

  // What the residuals of one element's inner equations amount to at its ends.
  Line reduce_element(const Chain& chain, Index e, Number* x) const {
    Line ends{};
    Number* inner = x + chain.member.first_inner(e);
    if (chain.member.inner.own > 0)
      on_own_unknowns(chain, e, ends.data(), inner, &FiniteElement::reduce);
    substitute<false>(chain, e, ends, inner);
    return ends;
  }

  void recover_element(const Chain& chain, Index e, Line ends, Number* x) const {
    const Inner& counts = chain.member.inner;
    Number* inner = x + chain.member.first_inner(e);
    substitute<true>(chain, e, ends, inner);
    std::fill_n(inner + counts.tangent_size(), counts.spare, 0);
    if (counts.own > 0) on_own_unknowns(chain, e, ends.data(), inner, &FiniteElement::recover);
  }

  // Passes a member's own part of a right-hand side to its end nodes, and leaves in its place what
  // recover() needs to turn it into the solution once the joint freedoms hold theirs.
  Line reduce(const Chain& chain, Number* x) const {
    const int axes = chain.axes;
    const int parts = chain.parts;
    const int r2 = 2 * axes + parts;  // the places in a vector at which these begin
    const int r = r2 + parts;
    Line joined = reduce_element(chain, 0, x);
    for (Index e = 1; e < chain.member.divisions; ++e) {
      const Line next = reduce_element(chain, e, x);
      Number* node = x + chain.member.inner_node(e);
      for (int k = 0; k < axes; ++k) {
        joined[k] += node[k] + next[k];
        joined[axes + k] += node[k] + next[k];
        joined[r + parts + k] = next[axes + k] - joined[axes + k];
      }
      for (int k = 0; k < parts; ++k) {
        joined[r + k] = joined[r2 + k] + next[2 * axes + k] + node[axes + k];
        joined[r2 + k] = next[r2 + k];
      }
      forward(factors_ + chain.join_at(e), chain.join_size(), chain.kept(),
              &joined[chain.skipped()]);
      std::copy_n(&joined[r], chain.node_size(), node);
    }
    Line nodes;
    to_nodes(chain, axes, joined.data(), nodes.data());
    return nodes;
  }

  void add_to_joints(std::size_t m, const Line& nodes, Number* x) const {
    std::array<Number, most_member_freedoms> on_joints;
    const bool turned = Sizes(mesh_, m).parts >= quaternion_parts;
    if (turned) gradients_[m].to_joints(nodes.data(), on_joints.data());
    const Number* force = turned ? on_joints.data() : nodes.data();
    for (const Index i : mesh_.member_freedoms[m]) x[i] += *force++;
  }

  void recover(const Chain& chain, Number* x) const {
    const int axes = chain.axes;
    const int parts = chain.parts;
    const int r2 = 2 * axes + parts;
    const int r = r2 + parts;
    std::array<Number, most_member_freedoms> nodes{};
    std::ranges::transform(mesh_.member_freedoms[chain.m], nodes.begin(),
                           [&](Index i) { return x[i]; });
    if (parts >= quaternion_parts)
      gradients_[chain.m].to_ends(std::array(nodes).data(), nodes.data());
    Line joined{};
    std::copy_n(nodes.begin(), axes, joined.begin());
    for (int k = 0; k < axes; ++k) joined[axes + k] = nodes[axes + parts + k] - nodes[k];
    std::copy_n(&nodes[axes], parts, &joined[2 * axes]);
    std::copy_n(&nodes[2 * axes + parts], parts, &joined[r2]);
    for (Index e = chain.member.divisions - 1; e > 0; --e) {
      Number* node = x + chain.member.inner_node(e);
      std::copy_n(node, chain.node_size(), &joined[r]);
      backward(factors_ + chain.join_at(e), chain.join_size(), chain.kept(),
               &joined[chain.skipped()]);
      Line last = joined;
      for (int k = 0; k < axes; ++k) {
        last[axes + k] = joined[r + parts + k];
        node[k] = last[k] = nodes[k] + (joined[axes + k] -= last[axes + k]);
      }
      for (int k = 0; k < parts; ++k)
        node[axes + k] = last[2 * axes + k] = joined[r2 + k] = joined[r + k];
      recover_element(chain, e, last, x);
    }
    recover_element(chain, 0, joined, x);
  }

  const Mesh& mesh_;
  Equations<Number> equations_;
  std::vector<Stored> members_;
  std::vector<EndGradient> gradients_;
  Theory theory_;
  bool symmetric_;  // every element's tangent
  std::vector<Number> room_;
  Triangles<Number> factors_{};  // within that
  // For each element with `own` unknowns (see Inner): the values of its other unknowns when it was
  // last factorised, which FiniteElement::reduce and recover need.
  std::vector<double> points_;
};

}  // namespace

std::unique_ptr<Factorisation> condensation(const Mesh& mesh, const Constraints& constraints,
                                            const Lists<Index>& blocks, Symmetry symmetry) {
  if (mesh.wide)
    return std::make_unique<Condensation<AnySizes, Wide>>(mesh, constraints, blocks, symmetry);
  bool plain = !mesh.frame.spatial;
  for (std::size_t m = 0; m < mesh.members.size(); ++m)
    plain = plain && !mesh.frame.load_follows(m);
  if (plain)
    return std::make_unique<Condensation<PlaneSizes, double>>(mesh, constraints, blocks, symmetry);
  return std::make_unique<Condensation<AnySizes, double>>(mesh, constraints, blocks, symmetry);
}

}  // namespace equipath::detail
