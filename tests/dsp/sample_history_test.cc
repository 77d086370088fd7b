#include "dsp/sample_history.h"
#include "support.h"

#include <random>

namespace gr::uwbphy::test {
namespace {

/// Each piece is freed after keep_from(), unless the history holds its owner.
TEST(SampleHistory, GivesTheSameSamplesWhetherItCopiesAPieceOrHoldsIt)
{
    constexpr std::int64_t channels = 2;
    const std::vector<sample> rows = noise(channels * 40'000, 1);
    std::mt19937 random{1}; // NOLINT(cert-*): the same cuts in each run
    dsp::sample_history history;
    std::int64_t kept = 0;
    int held_pieces = 0;
    std::weak_ptr<const void> last_owner;
    while (history.end() < 39'000) {
        const auto first = rows.begin() + channels * history.end();
        const auto own = std::make_shared<const std::vector<sample>>(
            first, first + channels * static_cast<std::int64_t>(random() % 300));
        const std::shared_ptr<const void> owner = own;
        sample_view piece{*own};
        piece.format.channels = channels;
        piece.owner = random() % 4 == 0 ? nullptr : &owner;
        history.borrow(piece.of_channel(1));

        std::vector<sample> seen(history.end() - kept);
        history.read(kept, seen);
        for (std::int64_t n = 0; n < std::ssize(seen); ++n)
            ASSERT_EQ(seen[n], rows[channels * (kept + n) + 1]);
        kept = std::max(kept, history.end() - static_cast<std::int64_t>(random() % 250));
        history.keep_from(kept);
        held_pieces += own.use_count() > 2 ? 1 : 0;
        EXPECT_TRUE(last_owner.expired());
        last_owner = owner;
    }
    EXPECT_GT(held_pieces, 50);
}

} // namespace
} // namespace gr::uwbphy::test
