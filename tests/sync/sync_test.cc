#include "phy/descriptor.h"
#include "support.h"
#include "sync/despreader.h"
#include "sync/kalman_tracker.h"
#include "sync/sfd_search.h"
#include "sync/symbol_folder.h"

#include <set>

namespace gr::uwbphy::test {
namespace {

TEST(KalmanTracker, WithoutProcessNoiseIsLeastSquaresInAnyOrder)
{
    sync::kalman_tracker tracker{{}, {1e6, 1e6}, {}};
    tracker.observe(1, 3, 1);
    tracker.observe(0, 0, 1);
    tracker.observe(2, 3, 1);
    EXPECT_NEAR(tracker.estimate().slope, 1.5, 1e-4);
    EXPECT_NEAR(tracker.estimate().at(1), 2, 1e-4);
    EXPECT_NEAR(tracker.slope_variance(), 0.5, 1e-4);
}

void expect_sum_of_pulses(sync::despreader& despreader, std::span<const std::int8_t> symbol)
{
    const std::vector<sample> period = noise(despreader.period_samples(), symbol.size());
    const std::size_t samples_per_chip = period.size() / symbol.size();
    const auto pulses = std::ssize(symbol) - std::ranges::count(symbol, 0);
    std::vector<sample> plain(period.size());
    for (std::size_t lag = 0; lag < period.size(); ++lag)
        for (std::size_t chip = 0; chip < symbol.size(); ++chip)
            plain[lag] += period[(lag + chip * samples_per_chip) % period.size()] *
                          (static_cast<float>(symbol[chip]) / static_cast<float>(pulses));
    std::vector<sample> fast(period.size());
    despreader.despread(period, fast);
    expect_close(fast, plain, 1e-5);
}

TEST(Despreader, DespreadsEveryCodeAsTheSumOfItsPulsesDoes)
{
    for (int code = 1; code <= 32; ++code) {
        const std::vector symbol =
            phy::make_air_format(settings{}.with("code", std::to_string(code)), 998.4e6)
                ->preamble()
                .symbol;
        for (const int samples_per_chip : {1, 2, 3}) {
            sync::despreader despreader{symbol, samples_per_chip};
            ASSERT_EQ(despreader.uses_transforms(), code <= 24) << code;
            expect_sum_of_pulses(despreader, symbol);
        }
    }
}

TEST(Despreader, DespreadsAnyTernarySymbol)
{
    for (const std::size_t elements : {1, 7, 24, 64, 65, 129, 178}) {
        for (const std::size_t spacing : {1, 4, 70}) {
            std::vector<std::int8_t> symbol(elements * spacing);
            const std::vector<sample> draws = noise(elements, elements);
            for (std::size_t n = 0; n < elements; ++n)
                if (n == 0 || draws[n].imag() < 1)
                    symbol[n * spacing] = draws[n].real() > 0 ? 1 : -1;
            if (symbol.size() > 5000)
                continue;
            sync::despreader despreader{symbol, 1};
            expect_sum_of_pulses(despreader, symbol);
        }
    }
}

TEST(Despreader, DespreadsATrainAsTheSumOfItsPulsesDoes)
{
    constexpr std::size_t step = 16;
    std::vector<float> signs;
    for (const sample draw : noise(256, 1))
        signs.push_back(draw.real() > 0 ? 1 : -1);
    std::vector<sample> fast = noise(100, 2);
    std::vector<sample> plain = fast;
    const std::vector<sample> taps = noise((signs.size() - 1) * step + fast.size(), 3);
    for (std::size_t pulse = 0; pulse < signs.size(); ++pulse)
        kernels::scalar::add_scaled(&taps[pulse * step], signs[pulse] / 8, plain);
    sync::despread_train(taps.data(), signs, step, 1.0F / 8, fast);
    expect_close(fast, plain, 1e-4);
}

TEST(SymbolFolder, TakesEachTrialOffsetOutOfASymbolThatRepeats)
{
    constexpr std::size_t lags = 100;
    constexpr double step_rad = 0.003;
    const std::vector<sample> symbol = noise(lags, 4);
    for (const int symbols : {7, 8}) {
        for (const std::size_t hypotheses : {1, 3, 5, 11}) {
            sync::symbol_folder folder{{lags, symbols, hypotheses, step_rad, 0, 0}};
            std::set<std::size_t> tried;
            for (std::size_t place = 0; place < hypotheses; ++place) {
                const std::size_t hypothesis = folder.hypothesis_at(place);
                tried.insert(hypothesis);
                const double rad = step_rad * (static_cast<double>(hypothesis) -
                                               static_cast<double>(hypotheses - 1) / 2);
                const std::span dwell = folder.next_dwell();
                for (std::size_t n = 0; n < dwell.size(); ++n)
                    dwell[n] = symbol[n % lags];
                kernels::rotate(dwell, -rad * lags * (symbols - 1) / 2, rad);
                std::vector<sample> fold(lags);
                folder.fold(hypothesis, symbols, fold);
                expect_close(fold, symbol, 1e-4);
            }
            EXPECT_EQ(tried.size(), hypotheses);
        }
    }
}

TEST(Despreader, UsesNoTransformsForAnotherCode)
{
    std::vector symbol = phy::make_air_format(settings{}, 998.4e6)->preamble().symbol;
    *std::find(symbol.begin(), symbol.end(), 1) = -1;
    EXPECT_FALSE(sync::despreader(symbol, 1).uses_transforms());
}

TEST(SfdSearch, PlacesEachSfdAndNamesOneThatComesInstead)
{
    const auto preamble_with = [](const char* sfd) {
        return phy::make_air_format(settings{}.with("sfd", sfd), 998.4e6)->preamble();
    };
    const sync::preamble expecting_long = preamble_with("long");
    for (const char* name : {"0", "1", "2", "3", "4", "long", "dw8", "dw16", "dw64"}) {
        const sync::preamble sent = preamble_with(name);
        std::vector<float> amplitudes(30, 1);
        amplitudes.insert(amplitudes.end(), sent.sfd.factors.begin(), sent.sfd.factors.end());
        amplitudes.resize(100);
        for (const sync::preamble* wanted : {&sent, &expecting_long}) {
            const sync::sfd_match match = sync::find_sfd(*wanted, amplitudes, 0.01);
            ASSERT_NE(match.sfd, nullptr) << name;
            EXPECT_EQ(match.sfd->name, name);
            EXPECT_EQ(match.first_symbol, 30) << name;
        }
    }
}

} // namespace
} // namespace gr::uwbphy::test
