// Wang's (2012) block Gibbs sampler: beta is drawn whole, at O(p^3) a column.
#include "samplers/joint_draw.h"

namespace shrinkgraph {
namespace {

class BlockGibbs final : public Sampler {
 public:
  explicit BlockGibbs(const SamplerContext& context) : joint_(context.p - 1, context) {}

  Moved update(Column& column) override {
    joint_.draw_column(column, 0.0);
    return Moved::kNothingElse;
  }

 private:
  JointDraw joint_;
};

}  // namespace

std::unique_ptr<Sampler> make_block_gibbs_sampler(const SamplerContext& context) {
  return std::make_unique<BlockGibbs>(context);
}

}  // namespace shrinkgraph
