#include "sync/symbol_folder.h"

#include "dsp/vector_ops.h"

#include <algorithm>

namespace gr::uwbphy::sync {

symbol_folder::symbol_folder(const plan& wanted)
    : plan_(wanted),
      margin_lags_(std::lround(wanted.most_drift * (wanted.symbols - 1) *
                               static_cast<double>(wanted.lags) / 2)),
      dwell_(wanted.lags * wanted.symbols + 2 * margin_lags_),
      lag_turns_(wanted.hypotheses * wanted.lags, 1),
      products_(wanted.symbols),
      four_folds_(4 * wanted.lags)
{
    const auto lags = static_cast<double>(wanted.lags);
    const auto margin = static_cast<long>(margin_lags_);
    const auto from_middle = [&](int symbol) {
        return (symbol - (wanted.symbols - 1) / 2.0) * lags;
    };
    const auto turn_of = [&](double steps, int symbol) {
        return static_cast<sample>(std::polar(
            1.0 / wanted.symbols, -steps * wanted.step_rad_per_lag * from_middle(symbol)));
    };
    for (std::size_t hypothesis = 0; hypothesis < wanted.hypotheses; ++hypothesis) {
        const double steps =
            static_cast<double>(hypothesis) - static_cast<double>(wanted.hypotheses - 1) / 2;
        const double drift =
            std::clamp(steps * wanted.step_drift, -wanted.most_drift, wanted.most_drift);
        for (int symbol = 0; symbol < wanted.symbols; ++symbol) {
            const std::size_t start =
                margin_lags_ + symbol * wanted.lags -
                std::clamp(std::lround(drift * from_middle(symbol)), -margin, margin);
            symbol_turns_.push_back({static_cast<std::uint32_t>(start), turn_of(steps, symbol)});
            product_turns_.emplace_back(
                std::polar(1.0, -steps * wanted.step_rad_per_lag * symbol * lags));
        }
        kernels::rotate(std::span{lag_turns_}.subspan(hypothesis * wanted.lags, wanted.lags), 0,
                        -steps * wanted.step_rad_per_lag);
    }
    for (std::size_t steps = 0; steps < wanted.hypotheses / 2 + 2; ++steps)
        for (int symbol = 0; 2 * symbol < wanted.symbols; ++symbol)
            pair_turns_.push_back(turn_of(static_cast<double>(steps), symbol) *
                                  (2 * symbol + 1 == wanted.symbols ? 0.5F : 1));
}

std::span<sample> symbol_folder::next_dwell()
{
    folded_pass_.reset();
    return dwell_;
}

std::size_t symbol_folder::hypothesis_at(std::size_t place) const
{
    const std::size_t middle = plan_.hypotheses / 2;
    return place % 2 == 0 ? middle + place / 2 : middle - (place + 1) / 2;
}

void symbol_folder::fold(std::size_t hypothesis, int symbols, std::span<sample> out)
{
    const sample* lag_turns = &lag_turns_[hypothesis * plan_.lags];
    if (margin_lags_ > 0 || symbols < plan_.symbols) {
        kernels::sum_turned(dwell_.data(),
                            std::span{symbol_turns_}.subspan(hypothesis * plan_.symbols, symbols),
                            out);
        return dsp::multiply(out, lag_turns);
    }
    const std::size_t middle = plan_.hypotheses / 2;
    const bool is_below = hypothesis < middle;
    const std::size_t steps = is_below ? middle - hypothesis : hypothesis - middle;
    if (const std::size_t pass = steps / 2; folded_pass_ != pass) {
        const std::size_t turns = 2 * static_cast<std::size_t>((plan_.symbols + 1) / 2);
        kernels::fold_four_ways(dwell_, std::span{pair_turns_}.subspan(pass * turns, turns),
                                four_folds_);
        folded_pass_ = pass;
    }
    dsp::multiply(&four_folds_[(steps % 2 * 2 + (is_below ? 1 : 0)) * plan_.lags], lag_turns, out);
}

void symbol_folder::add_excesses(double weight, std::span<double> totals)
{
    kernels::correlate_rows(dwell().subspan(margin_lags_, plan_.lags * plan_.symbols), products_);
    const double energy = products_[0].real();
    for (std::size_t hypothesis = 0; hypothesis < totals.size() && energy > 0; ++hypothesis) {
        double sum = 0;
        for (int apart = 1; apart < plan_.symbols; ++apart)
            sum += kernels::product(products_[apart],
                                    product_turns_[hypothesis * plan_.symbols + apart])
                       .real();
        totals[hypothesis] += weight * 2 * sum / energy;
    }
}

} // namespace gr::uwbphy::sync
