#include "sync/despreader.h"

#include "core/units.h"

#include <algorithm>
#include <array>
#include <bit>
#include <numeric>
#include <optional>

namespace gr::uwbphy::sync {
namespace {

constexpr std::size_t usual_run_samples = 64; // the widest step of sum_shifted()

using code_bits = std::vector<unsigned>;

unsigned parity_of(unsigned word) { return std::popcount(word) & 1U; }

/// The bit n + k of an m-sequence is the parity of states[n] & masks[k].
struct linear_form {
    std::vector<unsigned> states;
    std::vector<unsigned> masks;
};

std::optional<linear_form> linear_form_of(const code_bits& bits)
{
    const std::size_t length = bits.size();
    const auto degree = static_cast<unsigned>(std::popcount(length));
    linear_form form{std::vector<unsigned>(length), std::vector<unsigned>(length)};
    std::vector<bool> is_met(length + 1);
    for (std::size_t n = 0; n < length; ++n) {
        unsigned& state = form.states[n];
        for (unsigned bit = 0; bit < degree; ++bit)
            state |= bits[(n + bit) % length] << bit;
        if (state == 0 || is_met[state])
            return std::nullopt;
        is_met[state] = true;
        for (std::size_t k = 0; k < length && std::has_single_bit(state); ++k)
            form.masks[k] |= bits[(n + k) % length] * state;
    }
    // If the next bit is linear in the state, all later ones are.
    for (std::size_t n = 0; n < length; ++n)
        if (parity_of(form.states[n] & form.masks[degree]) != bits[(n + degree) % length])
            return std::nullopt;
    return form;
}

code_bits shift_register_bits(unsigned feedback, std::size_t length)
{
    const auto top_bit = static_cast<unsigned>(std::popcount(length) - 1);
    code_bits bits;
    for (unsigned state = 1; bits.size() < length;
         state = state >> 1U | parity_of(state & feedback) << top_bit)
        bits.push_back(state & 1U);
    return bits;
}

/// The signs of the code's correlation with `bits`, against that of its sum, if all are as large.
std::optional<code_bits> other_factor(std::span<const int> code, const code_bits& bits)
{
    const int sum = std::reduce(code.begin(), code.end());
    code_bits other;
    for (std::size_t lag = 0; lag < code.size(); ++lag) {
        int correlation = 0;
        for (std::size_t n = 0; n < code.size(); ++n)
            correlation += bits[(n + lag) % code.size()] == 0 ? code[n] : -code[n];
        if (sum == 0 || std::abs(correlation) != std::abs(sum))
            return std::nullopt;
        other.push_back(correlation == sum ? 0 : 1);
    }
    return other;
}

} // namespace

void despreader::plan_transforms(std::span<const std::int8_t> symbol, int samples_per_chip)
{
    const std::size_t length = symbol.size() % 127 == 0 ? 127 : 31;
    const std::size_t spacing_chips = symbol.size() / length;
    spacing_samples_ = spacing_chips * samples_per_chip;
    if (symbol.size() % length != 0 || spacing_samples_ % 4 != 0)
        return;
    std::vector<int> code;
    for (std::size_t chip = 0; chip < symbol.size(); ++chip) {
        if (chip % spacing_chips == 0)
            code.push_back(symbol[chip]);
        else if (symbol[chip] != 0)
            return;
    }

    // The taps of a primitive polynomial, without its highest, are even in number and hold the
    // lowest.
    for (unsigned feedback = 1; feedback <= length; feedback += 2) {
        const code_bits bits = shift_register_bits(feedback, length);
        const auto other = parity_of(feedback) == 0 ? other_factor(code, bits) : std::nullopt;
        const auto first = other ? linear_form_of(bits) : std::nullopt;
        const auto second = first ? linear_form_of(*other) : std::nullopt;
        if (!second)
            continue;
        inputs_ = middles_ = outputs_ = std::vector<std::uint32_t>(length + 1);
        for (std::uint32_t n = 0; n < length; ++n) {
            inputs_[first->states[n]] = n * spacing_samples_;
            middles_[first->masks[n]] = second->states[n];
            outputs_[second->masks[n]] = n * spacing_samples_;
        }
        scale_ = static_cast<float>(std::reduce(code.begin(), code.end())) /
                 static_cast<float>((length + 1) * pulses());
        return;
    }
}

std::vector<kernels::shifted_tap> pulse_taps(std::span<const std::int8_t> symbol,
                                             std::int64_t taps_per_chip, float divisor)
{
    std::vector<kernels::shifted_tap> taps;
    for (std::int64_t chip = 0; chip < std::ssize(symbol); ++chip)
        if (symbol[chip] != 0)
            taps.push_back({static_cast<std::uint32_t>(chip * taps_per_chip),
                            static_cast<float>(symbol[chip]) / divisor});
    return taps;
}

void despread_train(const sample* taps, std::span<const float> signs, std::size_t step,
                    float weight, std::span<sample> sum)
{
    constexpr std::size_t group = 4;
    std::array<std::vector<kernels::shifted_tap>, 1U << (group - 1)> groups;
    for (std::size_t first = 0; first < signs.size(); first += group) {
        std::size_t pattern = 0;
        for (std::size_t n = 1; n < group; ++n)
            pattern = 2 * pattern + (signs[first + n] == signs[first] ? 0 : 1);
        groups.at(pattern).push_back({static_cast<std::uint32_t>(first * step), signs[first]});
    }
    volk::vector<sample> added(sum.size() + (group - 1) * step);
    for (std::size_t pattern = 0; pattern < groups.size(); ++pattern) {
        kernels::sum_shifted(taps, groups.at(pattern), added);
        for (std::size_t n = 0; n < group; ++n)
            kernels::add_scaled(&added[n * step],
                                (pattern >> (group - 1 - n) & 1U) == 0 ? weight : -weight, sum);
    }
}

/// A pair begins at an even multiple of the pulses' spacing, which keeps its reads aligned.
void despreader::plan_pairs(std::vector<kernels::shifted_tap>& taps)
{
    constexpr std::size_t least_saved_taps = 16; // chosen: more than the two further rows cost
    std::uint32_t spacing = 0;
    for (const kernels::shifted_tap tap : taps)
        spacing = std::gcd(spacing, tap.offset);
    std::vector<kernels::shifted_tap> fewer;
    for (std::size_t n = 0; n < taps.size(); ++n) {
        kernels::shifted_tap& tap = fewer.emplace_back(taps[n]);
        if (n + 1 < taps.size() && taps[n + 1].offset == tap.offset + spacing &&
            tap.offset % (2 * spacing) == 0)
            tap.offset += taps[++n].weight == tap.weight ? row_samples_ : 2 * row_samples_;
    }
    if (fewer.size() + least_saved_taps > taps.size() || spacing > run_samples_ ||
        2 * run_samples_ > period_samples_)
        return;
    taps = std::move(fewer);
    pair_samples_ = spacing;
}

/// Each run's taps wrap around the period, so that the rows stay in the first cache. The last run
/// overlaps the one before.
void despreader::plan_runs(std::span<const kernels::shifted_tap> taps)
{
    for (std::size_t first = 0; first < period_samples_; first += run_samples_) {
        const std::size_t start = std::min(first, period_samples_ - run_samples_);
        for (kernels::shifted_tap& tap : run_taps_.emplace_back(taps.begin(), taps.end())) {
            const std::size_t place = tap.offset % row_samples_;
            tap.offset += (place + start) % period_samples_ - place;
        }
    }
}

despreader::despreader(std::span<const std::int8_t> symbol, int samples_per_chip)
    : period_samples_(symbol.size() * samples_per_chip),
      pulses_(static_cast<int>(std::ssize(symbol) - std::ranges::count(symbol, 0))),
      run_samples_(std::min(period_samples_, usual_run_samples)),
      row_samples_(round_up(static_cast<std::int64_t>(period_samples_ + 2 * run_samples_), 8))
{
    plan_transforms(symbol, samples_per_chip);
    if (uses_transforms())
        return;
    std::vector taps = pulse_taps(symbol, samples_per_chip, static_cast<float>(pulses_));
    plan_pairs(taps);
    plan_runs(taps);
    rows_.resize(std::size_t{row_samples_} * (pair_samples_ > 0 ? 3 : 1));
}

void despreader::despread(std::span<const sample> period, std::span<sample> response)
{
    if (uses_transforms())
        return kernels::transform_twice(period.data(), {inputs_, middles_, outputs_},
                                        spacing_samples_, scale_, response.data());
    std::copy_n(period.data(), run_samples_ + pair_samples_,
                std::copy_n(period.data(), period.size(), rows_.data()));
    if (pair_samples_ > 0)
        kernels::add_and_subtract(
            rows_.data(), &rows_[pair_samples_],
            std::span{rows_}.subspan(row_samples_, period.size() + run_samples_),
            &rows_[std::size_t{2} * row_samples_]);
    for (std::size_t run = 0; run < run_taps_.size(); ++run) {
        const std::size_t start = std::min(run * run_samples_, period.size() - run_samples_);
        kernels::sum_shifted(rows_.data(), run_taps_[run], response.subspan(start, run_samples_));
    }
}

} // namespace gr::uwbphy::sync
