#include "coding/convolutional.h"
#include "support.h"

namespace gr::uwbphy::test {
namespace {

template <typename Code>
void expect_maximum_likelihood()
{
    constexpr int bits = 10;
    random_source random{3};
    for (int trial = 0; trial < 50; ++trial) {
        std::vector<coding::pair_metrics> symbols(bits + Code::tail_bits);
        for (coding::pair_metrics& symbol : symbols)
            for (float& metric : symbol)
                metric = static_cast<float>(random.normal(1));

        bit_vector best;
        double best_metric = -1e9;
        for (std::uint32_t word = 0; word < 1U << bits; ++word) {
            bit_vector inputs;
            append_lsb_first(inputs, word, static_cast<int>(symbols.size()));
            const bit_vector coded = Code::encode(inputs);
            double metric = 0;
            for (std::size_t n = 0; n < symbols.size(); ++n)
                metric += symbols[n][2 * coded[2 * n] + coded[2 * n + 1]];
            if (metric > best_metric) {
                best_metric = metric;
                best = inputs;
            }
        }
        ASSERT_EQ(Code::decode(symbols, coding::trellis_end::zero), best);
    }
}

TEST(Viterbi, FindsWhatAnExhaustiveSearchFinds)
{
    expect_maximum_likelihood<coding::k3_code>();
    expect_maximum_likelihood<coding::convolutional_code<7, 0b1101101, 0b1001111>>();
}

} // namespace
} // namespace gr::uwbphy::test
