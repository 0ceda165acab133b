// A user's kernel inside the corotational transformation.
#include "elements/plane/corotating.hpp"

namespace equipath {
namespace {

using MakeKernel = std::function<std::unique_ptr<BeamKernel>(const Segment&)>;

class UserKernel : public detail::CubicKernel {
 public:
  UserKernel(const Segment& segment, const MakeKernel& make) : kernel_(make(segment)) {}
  Response respond(const Eigen::Vector3d& e) const override {
    const auto [force, stiffness, failure] = kernel_->respond(e);
    return {force, stiffness, failure};
  }
  void commit(const Eigen::Vector3d& e) override { kernel_->commit(e); }

 private:
  std::unique_ptr<BeamKernel> kernel_;
};

}  // namespace

ElementType beam_type(std::string name, std::string description, MakeKernel make_kernel) {
  return {.info = {.name = std::move(name),
                   .description = std::move(description),
                   .theory = RodTheory::shear_angle},
          .features = detail::corotating_features,
          .make = detail::corotating<UserKernel>(std::move(make_kernel))};
}

}  // namespace equipath
