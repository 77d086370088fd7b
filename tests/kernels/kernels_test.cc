#include "kernels/kernels.h"
#include "support.h"

#include <limits>
#include <set>

namespace gr::uwbphy::test {
namespace {

/// Every length up to several of the widest steps, so that all tails are met.
template <typename Check>
void on_each_target_and_length(Check check)
{
    on_each_target([&] {
        for (std::size_t length = 0; length <= 200; ++length)
            check(length);
    });
}

TEST(Kernels, TheTestsReachThePortableTarget)
{
    std::set<std::string> names;
    on_each_target([&] { names.insert(kernels::target_name()); });
    EXPECT_GE(names.size(), 2U);
    EXPECT_EQ(names.count("EMU128") + names.count("Emu128"), 1U);
}

TEST(Kernels, RotateMatchesItsTwin)
{
    on_each_target_and_length([](std::size_t length) {
        std::vector<sample> fast = noise(41 * length, 1);
        std::vector<sample> plain = fast;
        kernels::rotate(fast, 1e3, -0.37);
        kernels::scalar::rotate(plain, 1e3, -0.37);
        expect_close(fast, plain, 1e-5);
    });
}

TEST(Kernels, GaussiansMatchTheirTwin)
{
    std::vector<float> draws(8 * kernels::gaussian_multiple + 1, 0x1p-40F);
    for (std::size_t n = 1; n < draws.size(); ++n)
        draws[n] = static_cast<float>(n) / static_cast<float>(draws.size() - 1);
    on_each_target([&] {
        std::vector<sample> fast(draws.size() - 1);
        std::vector<sample> plain = fast;
        kernels::gaussians(draws.data(), &draws[1], fast);
        kernels::scalar::gaussians(draws.data(), &draws[1], plain);
        expect_close(fast, plain, 1e-5);
    });
}

TEST(Kernels, CorrelateMatchesItsTwin)
{
    const std::vector<sample> in = noise(201, 9);
    on_each_target_and_length([&](std::size_t length) {
        const std::vector<sample> pattern = noise(length, 10);
        ASSERT_LT(std::abs(kernels::correlate(&in[1], pattern) -
                           kernels::scalar::correlate(&in[1], pattern)),
                  1e-4);
    });
}

TEST(Kernels, CorrelateBurstMatchesItsTwin)
{
    const std::vector<sample> in = noise(300, 9);
    const std::vector<sample> second = noise(80, 11);
    const std::vector<float> signs{1, -1, -1, 1, 1, 1, -1};
    on_each_target_and_length([&](std::size_t length) {
        const std::vector<sample> first = noise(length % 81, 10);
        const std::span burst = std::span{signs}.first(length % 7 + 1);
        const auto fast = kernels::correlate_burst(&in[1], burst, length % 5, first, second.data());
        const auto plain =
            kernels::scalar::correlate_burst(&in[1], burst, length % 5, first, second.data());
        ASSERT_LT(std::abs(fast.first - plain.first), 1e-3);
        ASSERT_NEAR(fast.second_real, plain.second_real, 1e-3);
    });
}

TEST(Kernels, CorrelateTrainMatchesItsTwin)
{
    on_each_target_and_length([](std::size_t length) {
        const std::size_t spacing = length % 17;
        const std::vector<sample> pattern = noise(8 * (length % 11), 14);
        const std::vector<sample> in = noise(1 + length * spacing + pattern.size(), 15);
        std::vector<sample> fast(length);
        std::vector<sample> plain(length);
        kernels::correlate_train(in.data() + 1, spacing, pattern, fast);
        kernels::scalar::correlate_train(in.data() + 1, spacing, pattern, plain);
        expect_close(fast, plain, 1e-3);
    });
}

TEST(Kernels, TonesMatchTheirTwins)
{
    on_each_target_and_length([](std::size_t length) {
        const std::size_t rows = length % 40;
        std::vector<kernels::factored_tone> tones(1 + length % 2);
        for (std::size_t k = 0; k < tones.size(); ++k) {
            std::ranges::copy(noise(kernels::tone_row_samples, 16 + k), tones[k].within.begin());
            tones[k].rows = noise(rows, 18 + k);
        }
        std::vector<sample> fast = noise(2 * rows * kernels::tone_row_samples, 20);
        std::vector<sample> plain = fast;
        const std::vector<sample> amplitudes = noise(2, 21);
        kernels::add_tones(fast.data(), tones, amplitudes.data());
        kernels::scalar::add_tones(plain.data(), tones, amplitudes.data());
        expect_close(fast, plain, 1e-4);
        std::vector<sample> fast_sums(tones.size());
        std::vector<sample> plain_sums(tones.size());
        kernels::correlate_tones(plain.data(), tones, fast_sums.data());
        kernels::scalar::correlate_tones(plain.data(), tones, plain_sums.data());
        expect_close(fast_sums, plain_sums, 1e-2);
    });
}

TEST(Kernels, CorrelateRowsMatchesItsTwin)
{
    on_each_target_and_length([](std::size_t length) {
        for (const std::size_t rows : {3, 8}) {
            const std::vector<sample> in = noise(rows * length, 12);
            std::vector<sample> fast = noise(rows, 13);
            std::vector<sample> plain(rows);
            kernels::correlate_rows(in, fast);
            kernels::scalar::correlate_rows(in, plain);
            expect_close(fast, plain, 1e-2);
        }
    });
}

TEST(Kernels, SumPowersMatchesItsTwin)
{
    on_each_target_and_length([](std::size_t length) {
        const std::vector<sample> in = noise(length, 14);
        const kernels::power_moments plain = kernels::scalar::sum_powers(in);
        ASSERT_NEAR(kernels::sum_powers(in).powers, plain.powers, 1e-5 * plain.powers);
        ASSERT_NEAR(kernels::sum_powers(in).squared_powers, plain.squared_powers,
                    1e-5 * plain.squared_powers);
    });
}

TEST(Kernels, WeighMatchesItsTwin)
{
    on_each_target_and_length([](std::size_t length) {
        const std::vector<sample> in = noise(length, 16);
        const std::span weights{kernels::as_floats(in.data()), length};
        std::vector<sample> ours(length);
        std::vector<sample> plain(length);
        kernels::weigh(in.data(), weights, ours.data());
        kernels::scalar::weigh(in.data(), weights, plain.data());
        ASSERT_EQ(ours, plain);
        kernels::add_weighed(in.data(), weights, ours.data());
        kernels::scalar::add_weighed(in.data(), weights, plain.data());
        expect_close(ours, plain, 1e-5);
    });
}

TEST(Kernels, AddAndSubtractMatchesItsTwin)
{
    on_each_target_and_length([](std::size_t length) {
        const std::vector<sample> in = noise(length + 3, 22);
        std::vector<sample> ours(2 * length);
        std::vector<sample> plain(2 * length);
        kernels::add_and_subtract(in.data(), in.data() + 3, std::span{ours}.first(length),
                                  ours.data() + length);
        kernels::scalar::add_and_subtract(in.data(), in.data() + 3, std::span{plain}.first(length),
                                          plain.data() + length);
        ASSERT_EQ(ours, plain);
    });
}

TEST(Kernels, FoldFourWaysMatchesItsTwin)
{
    on_each_target_and_length([](std::size_t length) {
        for (const std::size_t rows : {1, 8, 15}) {
            const std::vector<sample> in = noise(rows * length, 23);
            const std::vector<sample> turns = noise((rows + 1) / 2 * 2, 24);
            std::vector<sample> ours(4 * length);
            std::vector<sample> plain(4 * length);
            kernels::fold_four_ways(in, turns, ours);
            kernels::scalar::fold_four_ways(in, turns, plain);
            expect_close(ours, plain, 1e-4);
        }
    });
}

TEST(Kernels, HighestEnergyMatchesItsTwin)
{
    on_each_target_and_length([](std::size_t length) {
        const std::vector<sample> in = noise(length, 15);
        for (const std::size_t part : {7U, 64U, 5000U}) {
            const float plain = kernels::scalar::highest_energy(in, part);
            ASSERT_NEAR(kernels::highest_energy(in, part), plain, 1e-5 * plain);
        }
    });
}

TEST(Kernels, TransformTwiceMatchesItsTwin)
{
    for (const auto& [rows, width] : {std::pair{32U, 16U}, {128U, 4U}, {128U, 12U}}) {
        std::vector<std::uint32_t> inputs{0};
        std::vector<std::uint32_t> middles{0};
        std::vector<std::uint32_t> outputs{0};
        for (std::uint32_t row = 1; row < rows; ++row) {
            inputs.push_back(3 * row % (rows - 1) * width);
            middles.push_back(5 * row % rows);
            outputs.push_back(7 * row % (rows - 1) * width);
        }
        const std::vector<sample> in = noise((rows - 1) * width, 15);
        std::vector<sample> plain(in.size());
        const std::size_t row_samples = width;
        kernels::scalar::transform_twice(in.data(), {inputs, middles, outputs}, width, 0.01F,
                                         plain.data());
        on_each_target([&] {
            std::vector<sample> fast(in.size());
            kernels::transform_twice(in.data(), {inputs, middles, outputs}, row_samples, 0.01F,
                                     fast.data());
            expect_close(fast, plain, 1e-4);
        });
    }
}

TEST(Kernels, AddScaledMatchesItsTwin)
{
    const std::vector<sample> in = noise(201, 2);
    on_each_target_and_length([&](std::size_t length) {
        std::vector<sample> fast = noise(length, 3);
        std::vector<sample> plain = fast;
        kernels::add_scaled(&in[1], {0.3F, -2}, fast);
        kernels::scalar::add_scaled(&in[1], {0.3F, -2}, plain);
        expect_close(fast, plain, 1e-5);
    });
}

TEST(Kernels, AddRowsMatchesItsTwin)
{
    constexpr std::int64_t padding = kernels::placed_row::padding;
    constexpr std::int64_t taps = 21;
    std::vector<sample> padded(padding);
    for (const sample tap : noise(taps, 11))
        padded.push_back(tap);
    padded.resize(padded.size() + padding);
    std::vector<kernels::placed_row> rows;
    for (std::int64_t start = -30; start < 210; start += 3)
        rows.push_back({&padded[padding], start, start % 2 == 0 ? 0.5F : -2});
    on_each_target_and_length([&](std::size_t length) {
        std::vector<sample> fast = noise(length, 3);
        std::vector<sample> plain = fast;
        kernels::add_rows(rows, taps, fast);
        kernels::scalar::add_rows(rows, taps, plain);
        expect_close(fast, plain, 1e-5);
    });
}

TEST(Kernels, SumsOfTapsMatchTheirTwins)
{
    const std::vector<sample> in = noise(300, 4);
    const std::vector<kernels::shifted_tap> real{{0, 1}, {3, -0.5F}, {100, 2}};
    const std::vector<kernels::turned_tap> complex{{1, {0, 1}}, {7, {-0.5F, 2}}, {100, {2, 1}}};
    on_each_target_and_length([&](std::size_t length) {
        std::vector<sample> fast = noise(length, 5);
        std::vector<sample> plain(length);
        kernels::sum_shifted(in.data(), real, fast);
        kernels::scalar::sum_shifted(in.data(), real, plain);
        expect_close(fast, plain, 1e-5);
        kernels::sum_turned(in.data(), complex, fast);
        kernels::scalar::sum_turned(in.data(), complex, plain);
        expect_close(fast, plain, 1e-5);
    });
}

/// 32 phases, with each tap twice: for I and for Q.
std::vector<float> random_polyphase_rows(std::size_t taps)
{
    std::vector<float> rows;
    for (const sample tap : noise(32 * taps, 7))
        rows.insert(rows.end(), 2, tap.real());
    return rows;
}

TEST(Kernels, ResampleMatchesItsTwin)
{
    const std::vector<sample> in = noise(600, 6);
    for (const std::size_t taps : {8, 16, 40}) {
        const std::vector<float> rows = random_polyphase_rows(taps);
        const kernels::polyphase_table table{rows.data(), taps, 5};
        on_each_target_and_length([&](std::size_t length) {
            std::vector<sample> fast(length);
            std::vector<sample> plain(length);
            const double step = 0.4 + static_cast<double>(length) / 97;
            kernels::resample(table, in.data(), 0.99, step, fast);
            kernels::scalar::resample(table, in.data(), 0.99, step, plain);
            expect_close(fast, plain, 1e-4);
        });
    }
}

TEST(Kernels, ResampleInBlocksMatchesItsTwin)
{
    const std::vector<sample> in = noise(600, 6);
    for (const std::size_t taps : {8, 16, 40}) {
        const std::vector<float> rows = random_polyphase_rows(taps);
        const kernels::polyphase_table table{rows.data(), taps, 5};
        on_each_target_and_length([&](std::size_t length) {
            const double step = std::array{0.499, 0.501, 0.998, 1.002, 2.003}[length % 5];
            const kernels::block_path path{static_cast<double>(length) / 100, step,
                                           length % 2 == 0 ? 1 : sample{0.6F, 0.8F},
                                           length % 2 == 0 ? 0 : 0.002};
            std::vector<sample> fast(kernels::block_outputs + length);
            std::vector<sample> plain(fast.size());
            kernels::resample_in_blocks(table, &in[1], path, fast, std::as_bytes(std::span{in}));
            kernels::scalar::resample_in_blocks(table, &in[1], path, plain, {});
            expect_close(fast, plain, 1e-4);
        });
    }
}

TEST(Kernels, FilterMatchesItsTwin)
{
    const std::vector<sample> in = noise(300, 6);
    for (const std::size_t taps : {8, 16, 24, 32}) {
        std::vector<float> row;
        for (const sample tap : noise(taps, 7))
            row.insert(row.end(), 2, tap.real());
        on_each_target_and_length([&](std::size_t length) {
            std::vector<sample> fast(length);
            std::vector<sample> plain(length);
            kernels::filter(row.data(), taps, &in[1], fast);
            kernels::scalar::filter(row.data(), taps, &in[1], plain);
            expect_close(fast, plain, 1e-4);
        });
    }
}

TEST(Kernels, WidenWindowsMatchesItsTwin)
{
    on_each_target_and_length([](std::size_t length) {
        std::vector<float> fast;
        for (const sample value : noise(length, 8))
            fast.push_back(std::norm(value));
        std::vector<float> plain = fast;
        for (const std::size_t shift : {0, 1, 2, 4, 32}) {
            ASSERT_EQ(kernels::widen_windows(fast, shift),
                      kernels::scalar::widen_windows(plain, shift));
            ASSERT_EQ(fast, plain);
        }
    });
}

TEST(Kernels, ScaleIntegersEqualsItsTwin)
{
    on_each_target_and_length([](std::size_t length) {
        length *= 17;
        std::vector<std::int16_t> stored(length);
        for (std::size_t n = 0; n < length; ++n)
            stored[n] = static_cast<std::int16_t>(32768 + 7919 * n);
        std::vector<float> fast(length);
        std::vector<float> plain(length);
        kernels::scale_integers(stored.data(), 1 / 32767.0F, fast);
        kernels::scalar::scale_integers(stored.data(), 1 / 32767.0F, plain);
        ASSERT_EQ(fast, plain);
    });
}

TEST(Kernels, PickOneChannelOfRows)
{
    on_each_target_and_length([&](std::size_t length) {
        const std::size_t word_bytes = length % 2 == 0 ? 4 : 8;
        for (const std::size_t channels : {2, 3, 4}) {
            std::vector<std::byte> rows(length * channels * word_bytes);
            for (std::size_t n = 0; n < rows.size(); ++n)
                rows[n] = static_cast<std::byte>(n * 31 % 251);
            std::vector<std::byte> fast(length * word_bytes);
            std::vector<std::byte> plain(fast.size());
            kernels::pick_words(rows.data(), word_bytes, channels, length / 2 % channels, fast);
            kernels::scalar::pick_words(rows.data(), word_bytes, channels, length / 2 % channels,
                                        plain);
            ASSERT_TRUE(fast == plain) << channels;
        }
    });
}

TEST(Kernels, AddWeightedPowers)
{
    on_each_target_and_length([&](std::size_t length) {
        const std::vector<sample> samples = noise(length, length);
        std::vector<float> fast(length, 1);
        std::vector<float> plain(length, 1);
        EXPECT_NEAR(kernels::add_powers(samples.data(), 0.5F, fast),
                    kernels::scalar::add_powers(samples.data(), 0.5F, plain), 1e-2);
        for (std::size_t n = 0; n < length; ++n)
            ASSERT_NEAR(fast[n], plain[n], 1e-5);
    });
}

TEST(Kernels, WildValuesBecomeZeroAndOthersStay)
{
    using limits = std::numeric_limits<float>;
    const std::array given{1.5F, limits::quiet_NaN(), -1e9F, -limits::infinity(), 1e30F};
    const std::array wanted{1.5F, 0.0F, -1e9F, 0.0F, 0.0F};
    on_each_target_and_length([&](std::size_t length) {
        std::vector<float> fast(length);
        std::vector<float> expected(length);
        for (std::size_t n = 0; n < length; ++n) {
            fast[n] = given[n % given.size()];
            expected[n] = wanted[n % given.size()];
        }
        std::vector<float> plain = fast;
        kernels::zero_wild_values(fast);
        kernels::scalar::zero_wild_values(plain);
        ASSERT_EQ(fast, expected);
        ASSERT_EQ(plain, expected);
    });
}

} // namespace
} // namespace gr::uwbphy::test
