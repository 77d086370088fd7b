#include "sync/spread/acquirer.h"

#include "core/units.h"
#include "dsp/vector_ops.h"
#include <numeric>

namespace gr::uwbphy::sync {
namespace {

std::vector<std::int8_t> signs_of(std::span<const float> scores)
{
    std::vector<std::int8_t> signs(scores.size());
    std::transform(scores.begin(), scores.end(), signs.begin(),
                   [](float score) { return score < 0 ? -1 : 1; });
    return signs;
}

/// A dwell that holds only a frame's start gives a poor clock, and the next dwell is wholly in it.
bool begins_late(std::span<const float> scores)
{
    const auto size_of = [](std::span<const float> part) {
        return std::accumulate(part.begin(), part.end(), 0.0F,
                               [](float sum, float score) { return sum + std::abs(score); });
    };
    return size_of(scores.first(scores.size() / 4)) <
           0.55F * size_of(scores.last(scores.size() / 4));
}

/// Where a tenth of the energy has come, if that is before the zero tap.
std::int64_t onset_tap(const matched_filter& filter)
{
    double rest = 0.1 * dsp::energy(filter.amplitude_taps);
    std::int64_t tap = filter.first_tap;
    for (auto each = filter.amplitude_taps.begin(); tap < 0 && (rest -= std::norm(*each)) > 0;
         ++each)
        ++tap;
    return std::min<std::int64_t>(tap, 0);
}

} // namespace

spread_acquirer::spread_acquirer(frame_sampler& sampler, const preamble& wanted,
                                 std::vector<sync_word> words, std::int64_t following_symbols,
                                 const toa_estimator_factory& make_toa)
    : sampler_(sampler),
      code_{wanted.symbol},
      words_(std::move(words)),
      following_symbols_(following_symbols),
      estimator_(sampler, wanted),
      toa_(make_toa(*wanted.pulse, sampler))
{
}

std::int64_t spread_acquirer::look_back_samples() const
{
    return ceil_to_int(
        sampler_.nominal_rates().samples_in(4 * static_cast<double>(estimator_.reach_chips())));
}

std::optional<channel_estimate> spread_acquirer::estimate(carrier_timing_tracker& clock,
                                                          std::int64_t first_chip,
                                                          std::span<const spread_run> runs)
{
    sampler_.spare_frame(clock, first_chip, first_chip + runs.front().chips(), [&] {
        const std::optional<channel_estimate> plain = estimator_.estimate(clock, first_chip, runs);
        return plain ? plain->level().power : 0;
    });
    return estimator_.estimate(clock, first_chip, runs);
}

/// Symbol 0 is the detection's first.
bool spread_acquirer::estimate_blindly(const spread_detection& found, double cfo_deviation_hz)
{
    constexpr int rounds = 2;
    spread_run run{code_, found.signs};
    const carrier_timing_tracker::rates& rates = sampler_.nominal_rates();
    sample_time origin = found.first_symbol;
    for (int round = 0; round < rounds; ++round) {
        if (round > 0) {
            static_cast<void>(reader_->read_until(run.signs.size()));
            if (reader_->is_lost() || begins_late(reader_->scores))
                return false;
            run.signs = signs_of(reader_->scores);
            // The strongest path may come so late that the first ones lay outside the response.
            const std::int64_t early_chips =
                onset_tap(initial_->channel.filter) / sampler_.taps_per_chip();
            origin = origin + rates.samples_in(static_cast<double>(early_chips));
        }
        carrier_timing_tracker clock{rates,
                                     origin,
                                     {static_cast<double>(run.chips()) / 2, found.cfo_hz,
                                      cfo_deviation_hz, rates.ppm_of(found.cfo_hz),
                                      carrier_timing_tracker::unknown_ppm_deviation}};
        if (round > 0)
            clock.level = initial_->clock.level;
        std::optional<channel_estimate> channel = estimate(clock, 0, {&run, 1});
        if (!channel)
            return false;
        clock.level.raise_to(channel->level());
        initial_ = acquisition{clock, std::move(*channel), 0, 0, 0, 0, {}, toa_};
        reader_.emplace(sampler_, *initial_, 0);
        reader_->set_codewords({&code_, 1}, /*has_q=*/false, /*equalises=*/false);
    }
    return true;
}

/// Whether a sync word, or its negative, ends at this symbol.
bool spread_acquirer::ends_in_a_word(std::int64_t end_symbol)
{
    // A score is half an LLR. Chosen: the word is within 15 nats of the best signs, and its
    // negative is 80 nats or more from them.
    constexpr float most_against = 7.5F;
    constexpr float least_for = 40;
    const std::vector<float>& scores = reader_->scores;
    for (word_ = 0; word_ < words_.size(); ++word_) {
        const std::vector<std::int8_t>& signs = words_[word_].signs;
        const float* seen = &scores[end_symbol - std::ssize(signs)];
        std::array<float, 2> against{};
        int erased = 0;
        for (std::size_t n = 0; n < signs.size(); ++n) {
            against[seen[n] * static_cast<float>(signs[n]) < 0 ? 0 : 1] += std::abs(seen[n]);
            erased += std::abs(seen[n]) * reader_->variance() < 0.6 ? 1 : 0;
        }
        if (!(std::min(against[0], against[1]) < most_against) ||
            std::max(against[0], against[1]) < least_for || 2 * erased > std::ssize(signs))
            continue;
        is_inverted_ = against[1] < against[0];
        end_symbol_ = end_symbol;
        return true;
    }
    return false;
}

/// Whether the symbols just after the dwell are as strong as those in it.
bool spread_acquirer::resembles_a_preamble() const
{
    constexpr std::size_t symbols = 64;
    if (reader_->scores.size() < spread_search::dwell_symbols + symbols)
        return false;
    double error = 0;
    for (const float score :
         std::span{reader_->scores}.subspan(spread_search::dwell_symbols, symbols))
        error += square(std::abs(score) * reader_->variance() / 2 - 1) / symbols;
    return error < 0.15;
}

spread_acquirer::verdict spread_acquirer::find_word(const spread_detection& found,
                                                    double cfo_deviation_hz)
{
    constexpr std::int64_t step_symbols = 64;
    const carrier_timing_tracker rough{sampler_.nominal_rates(), found.first_symbol, {}};
    if (!sampler_.covers(rough, spread_search::dwell_symbols * code_.length() +
                                    2 * estimator_.reach_chips()))
        return verdict::needs_samples;
    if (!estimate_blindly(found, cfo_deviation_hz))
        return verdict::no_preamble;
    const std::int64_t longest = words_.back().symbols + spread_search::dwell_symbols;
    for (std::int64_t end = step_symbols; end < longest; ++end) {
        if (!reader_->read_until(round_up(end + following_symbols_, step_symbols)))
            return verdict::needs_samples;
        if (reader_->is_lost())
            break;
        if (ends_in_a_word(end)) {
            // The same as begins_late(), for a start too short to show in the scores.
            if (end > words_[word_].symbols + spread_search::dwell_symbols / 2)
                return verdict::no_preamble;
            for (float& score : reader_->scores)
                score = is_inverted_ ? -score : score;
            return verdict::found;
        }
    }
    return resembles_a_preamble() ? verdict::no_sync_word : verdict::no_preamble;
}

std::span<const float> spread_acquirer::following() const
{
    return std::span{reader_->scores}.subspan(end_symbol_, following_symbols_);
}

bool spread_acquirer::covers(std::span<const spread_run> known) const
{
    std::int64_t end_chip = end_symbol_ * code_.length() + estimator_.reach_chips();
    for (const spread_run& run : known)
        end_chip += run.chips();
    return sampler_.covers(reader_->bursts().clock(), end_chip);
}

std::optional<acquisition> spread_acquirer::conclude(std::span<const spread_run> known,
                                                     std::int64_t sfd_symbols)
{
    const sync_word& word = words_[word_];
    const std::int64_t symbols = std::min(end_symbol_, word.symbols);
    std::vector<spread_run> runs{
        {code_, signs_of(std::span{reader_->scores}.subspan(end_symbol_ - symbols, symbols))}};
    std::copy_backward(word.signs.begin(), word.signs.end(), runs[0].signs.end());
    runs.insert(runs.end(), known.begin(), known.end());
    const std::int64_t rmarker_chip = end_symbol_ * code_.length();
    const std::int64_t first_chip = rmarker_chip - runs[0].chips();
    std::int64_t end_chip = first_chip;
    for (const spread_run& run : runs)
        end_chip += run.chips();

    // The response is read on the clock as it stands, which is therefore exact in the middle.
    const double middle = static_cast<double>(first_chip + end_chip) / 2;
    carrier_timing_tracker clock = reader_->bursts().clock().restarted(middle);
    std::optional<channel_estimate> channel = estimate(clock, first_chip, runs);
    if (!channel)
        return std::nullopt;
    constexpr double exact_variance = 1e-4; // as matched_filter's floor
    clock.correct({middle, 0, exact_variance, 0, exact_variance});
    channel = sampler_.notches().restored(std::move(*channel));
    clock.level = channel->level();
    channel->distortion_share = sampler_.distortion_in(*channel, clock, rmarker_chip);
    const first_path path = toa_->find(*channel, {});
    return acquisition{clock,
                       std::move(*channel),
                       rmarker_chip - word.symbols * code_.length(),
                       rmarker_chip - sfd_symbols * code_.length(),
                       rmarker_chip,
                       word.symbols - sfd_symbols,
                       path,
                       toa_};
}

} // namespace gr::uwbphy::sync
