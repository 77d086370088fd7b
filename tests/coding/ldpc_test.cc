#include "coding/ldpc_decoder.h"
#include "support.h"

namespace gr::uwbphy::test {
namespace {

bit_vector sent_codeword(const coding::ldpc_code& code, bit_vector information)
{
    const bit_vector parity = code.parity_of(information);
    information.insert(information.end(), parity.begin(), parity.end());
    return information;
}

TEST(Ldpc, CodewordsMeetEveryCheck)
{
    random_source random{648};
    for (const std::size_t length : {648, 1296, 1944}) {
        const coding::ldpc_code& code = coding::ldpc_code::of_length(length);
        const bit_vector word = sent_codeword(code, random_bits(length / 2, random));
        bit_vector checks(length / 2);
        for (const coding::ldpc_code::edge& edge : code.edges)
            for (std::size_t row = 0; row < code.lifting; ++row)
                checks[edge.layer * code.lifting + row] ^=
                    word[edge.column * code.lifting + (row + edge.shift) % code.lifting];
        EXPECT_EQ(checks, bit_vector(length / 2));
    }
}

TEST(Ldpc, TheKernelMatchesItsTwinAlsoWhereDecodingFails)
{
    random_source random{1296};
    for (const std::size_t length : {648, 1296, 1944}) {
        const coding::ldpc_code& code = coding::ldpc_code::of_length(length);
        for (const double deviation : {0.1, 0.8, 1.3}) {
            const bit_vector data = random_bits(length / 2 - random() % 100, random);
            const std::vector<float> llrs =
                noisy_llrs(sent_codeword(code, data), deviation, random);
            bit_vector plain;
            const bool is_codeword =
                coding::ldpc_decoder{code, kernels::scalar::ldpc_iterate}.decode(llrs, plain);
            EXPECT_EQ(is_codeword, deviation < 1);
            EXPECT_EQ(plain == data, deviation < 1);
            on_each_target([&] {
                bit_vector fast;
                EXPECT_EQ(coding::ldpc_decoder{code}.decode(llrs, fast), is_codeword);
                EXPECT_EQ(fast, plain);
            });
        }
    }
}

TEST(Ldpc, LosesLessThanSumProductDoesThreeTenthsOfADecibelLower)
{
    const coding::ldpc_code& code = coding::ldpc_code::of_length(1944);
    coding::ldpc_decoder decoder{code};
    random_source random{1944};
    int ours_lost = 0;
    int reference_lost = 0;
    for (int trial = 0; trial < 300; ++trial) {
        const bit_vector word = sent_codeword(code, random_bits(972, random));
        bit_vector data;
        ours_lost +=
            decoder.decode(noisy_llrs(word, std::pow(10, -1.4 / 20), random), data) ? 0 : 1;
        reference_lost += coding::decode_by_sum_product(
                              code, noisy_llrs(word, std::pow(10, -1.1 / 20), random), data)
                              ? 0
                              : 1;
    }
    EXPECT_LT(ours_lost, reference_lost);
    EXPECT_LT(reference_lost, 90);
}

} // namespace
} // namespace gr::uwbphy::test
