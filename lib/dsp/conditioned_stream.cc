#include "dsp/conditioned_stream.h"

#include "core/units.h"
#include "dsp/interference_spectrum.h"
#include "dsp/vector_ops.h"

#include <algorithm>
#include <array>
#include <bit>
#include <numeric>

namespace gr::uwbphy::dsp {
namespace {

constexpr double shortest_block_s = 4e-6;
constexpr double shortest_narrowband_block_s = 250e-6;
constexpr std::int64_t longest_searched_block = 16384;
constexpr double narrowband_tone_ratio = 100; // well above the signal's own lines
constexpr std::size_t metered_one_in = 32;
constexpr std::int64_t usual_window_blocks = 12;
constexpr std::ptrdiff_t silent_run_samples = 32;

/// Without a run of zeros at either end, such as a recorder puts for samples that it lost.
std::span<sample> nonzero_part(std::span<sample> samples)
{
    const auto is_nonzero = [](sample value) { return value != sample{}; };
    const auto zeros_from = [&](auto first, auto last) {
        const std::ptrdiff_t zeros = std::find_if(first, last, is_nonzero) - first;
        return static_cast<std::size_t>(zeros < silent_run_samples ? 0 : zeros);
    };
    samples = samples.subspan(zeros_from(samples.begin(), samples.end()));
    return samples.first(samples.size() - zeros_from(samples.rbegin(), samples.rend()));
}

/// Long enough for its energy to be steady, and short against a burst.
constexpr std::size_t spot_samples = 32;

/// Of a few short runs, from one end of the samples to the other.
std::array<double, 4> spot_energies(std::span<const sample> samples)
{
    const std::size_t run = std::min<std::size_t>(samples.size(), spot_samples);
    std::array<double, 4> energies{};
    for (std::size_t n = 0; n < energies.size(); ++n)
        energies[n] =
            energy(samples.subspan(n * (samples.size() - run) / (energies.size() - 1), run));
    return energies;
}

} // namespace

conditioned_stream::conditioned_stream(double sample_rate_hz, bool mirrored, bool is_narrowband,
                                       std::size_t antennas)
    : sample_rate_hz_(sample_rate_hz),
      block_samples_(static_cast<std::int64_t>(std::bit_ceil(static_cast<std::uint64_t>(
          is_narrowband ? shortest_narrowband_block_s * sample_rate_hz
                        : std::max(shortest_block_s * sample_rate_hz, 2048.0))))),
      mirrored_(mirrored),
      is_narrowband_(is_narrowband)
{
    if (!is_narrowband)
        finder_.emplace(block_samples_);
    else if (block_samples_ <= longest_searched_block)
        finder_.emplace(block_samples_, narrowband_tone_ratio, /*skips_bands=*/false);
    probe_.resize(finder_ ? block_samples_ : 0);
    while (other_antennas_.size() + 1 < antennas)
        other_antennas_.emplace_back(sample_rate_hz, mirrored, is_narrowband);
}

conditioned_stream conditioned_stream::narrowband_view() const
{
    conditioned_stream view{sample_rate_hz_, mirrored_, /*is_narrowband=*/true};
    view.shared_ = shared_;
    for (const conditioned_stream& other : other_antennas_)
        view.other_antennas_.push_back(other.narrowband_view());
    return view;
}

std::int64_t conditioned_stream::end() const
{
    return std::min(shared_->history.end(), hidden_from_.value_or(shared_->history.end()));
}

void conditioned_stream::restart(std::int64_t first_sample)
{
    *shared_ = {sample_history{first_sample}, false, shared_->clipping};
    epochs_.clear();
    kept_from_ = first_sample;
    clean_epoch_ = no_epoch;
    std::ranges::fill(is_filled_, 0);
    block_.clear();
    for (conditioned_stream& other : other_antennas_)
        other.restart(first_sample);
}

void conditioned_stream::close()
{
    for (std::size_t index = 0; index < antennas(); ++index)
        antenna(index).shared_->closed = true;
}

void conditioned_stream::keep_from(std::int64_t index)
{
    for (conditioned_stream& other : other_antennas_)
        other.keep_from(index);
    index = std::min(index, end());
    if (!is_narrowband_)
        index = start_of_block(index) - margin_samples();
    index = kept_from_ = std::max(index, kept_from_);
    const std::int64_t epoch_start = start_of_epoch(index);
    // An epoch's first block can go once its tones are known.
    const bool is_past_probe = index >= std::max(epoch_start, start()) + block_samples_;
    if (is_past_probe && !is_envelope())
        std::ignore = epoch_for(index);
    shared_->history.keep_from(is_past_probe ? start_of_block(index) : epoch_start);
    if (!is_narrowband_)
        epochs_.erase(epochs_.begin(), epochs_.lower_bound(epoch_start));
}

bool conditioned_stream::covers(std::int64_t end_index) const
{
    // A margin's tones are removed with those of its whole block.
    return closed() ||
           end() >= std::max(round_up(end_index, block_samples_), start() + block_samples_) +
                        round_up(margin_samples(), block_samples_);
}

bool conditioned_stream::has_silent_edge(std::int64_t block_start) const
{
    std::array<sample, silent_run_samples> edge{};
    for (const std::int64_t offset : {std::int64_t{0}, block_samples_ - std::ssize(edge)}) {
        shared_->history.read(block_start + offset, edge);
        if (nonzero_part(edge).empty())
            return true;
    }
    return false;
}

const conditioned_stream::epoch* conditioned_stream::epoch_for(std::int64_t index)
{
    const std::int64_t epoch_start = is_narrowband_ ? 0 : start_of_epoch(index);
    auto place = epochs_.find(epoch_start);
    if (place == epochs_.end())
        place = epochs_.emplace(epoch_start, epoch{std::max(epoch_start, start())}).first;
    epoch& known = place->second;
    if (is_narrowband_) {
        if (!known.remover)
            known.remover.emplace(block_samples_).add_tone(0);
        return &known;
    }
    const std::int64_t block_end = start_of_block(index) + block_samples_;
    while (!known.remover && known.probe_start < block_end &&
           known.probe_start + block_samples_ <= end()) {
        if (has_silent_edge(known.probe_start))
            known.probe_start = start_of_block(known.probe_start) + block_samples_;
        else
            find_tones(known);
    }
    return known.remover && known.probe_start < block_end ? &known : nullptr;
}

void conditioned_stream::find_tones(epoch& known)
{
    shared_->history.read(known.probe_start, probe_);
    known.remover = finder_->find(probe_);
    known.quiet = probe_background();
    if (known.remover->tones() == 0)
        return;
    const double left_power = mean_power(probe_);
    shared_->history.read(known.probe_start, probe_);
    known.quick_remover = steady_tone_remover::in_place_of(*known.remover, probe_, run_length(),
                                                           left_power, known.quiet.floor_power);
}

conditioned_stream::background conditioned_stream::probe_background() const
{
    const interference_spectrum spectrum{finder_->spectrum(spectrum_bins()), sample_rate_hz_};
    if (spectrum.has_interference())
        return {.floor_power = spectrum.floor_power()};
    background found{mean_power(probe_), {}, spectrum.floor_power()};
    constexpr double harmless_share = 0.2; // of the noise
    if (const std::optional<tone_finder::tone>& tone = finder_->strongest_tone();
        tone && tone->power > harmless_share * *found.power)
        found.tone = {tone->power, *found.power,
                      (mirrored_ ? -1 : 1) * tone->cycles_per_sample * sample_rate_hz_, 0};
    return found;
}

conditioned_stream::background conditioned_stream::background_at(std::int64_t index)
{
    const epoch* known = epoch_for(index);
    return known != nullptr ? known->quiet : background{};
}

std::optional<interferer> conditioned_stream::tone_at(std::int64_t block_start)
{
    std::optional<interferer> tone = background_at(block_start).tone;
    if (!tone || block_start < start() || block_start + run_length() > end())
        return tone;
    const std::span run = std::span{probe_}.first(run_length());
    read_raw(block_start, run);
    kernels::rotate(run, 0, (mirrored_ ? two_pi : -two_pi) * tone->centre_hz / sample_rate_hz_);
    const double power =
        std::norm(std::reduce(run.begin(), run.end())) / square(static_cast<double>(run.size()));
    if (4 * power < tone->power)
        return std::nullopt;
    return interferer{power, tone->noise_power, tone->centre_hz, 0};
}

void conditioned_stream::remove_tones(std::int64_t first, std::span<sample> block,
                                      std::span<sample> present)
{
    const epoch* known = epoch_for(first);
    if (known == nullptr || known->remover->tones() == 0)
        return;
    const tone_remover& remover = *known->remover;
    const std::array raw_energies = spot_energies(present);
    // The fit would spread them over the block. In a wide band they may be pulses, and go back.
    const std::vector<placed_sample> spikes = take_out_spikes(present);
    if (is_narrowband_ && finder_) {
        std::copy(block.begin(), block.end(), probe_.begin());
        finder_->find(probe_).remove_from(present);
    }
    remover.remove_from(is_narrowband_ ? present : nonzero_part(present));
    for (const auto& [place, value] : spikes)
        present[place] = is_narrowband_ ? sample{} : present[place] + value;
    // A tone that lasts for only part of the block is subtracted from the rest too, and adds power
    // there. If a spot shows that, each run that has gained power is put back as it came. In a wide
    // band the whole block is, since the whitener does better with all that is not steady.
    const bool has_gained =
        !std::ranges::equal(spot_energies(present), raw_energies,
                            [](double left, double raw) { return left <= 2 * raw; });
    if (!is_narrowband_) {
        constexpr double harmless_ratio = 2; // chosen: such a jump is lost in the noise
        if (has_gained ||
            remover.unsteady_power(present) > harmless_ratio * known->quiet.floor_power)
            shared_->history.read(std::max(first, start()), present);
        return;
    }
    if (!has_gained)
        return;
    std::vector<sample> raw(present.size());
    shared_->history.read(std::max(first, start()), raw);
    for (std::size_t at = 0; at < raw.size(); at += spot_samples) {
        const std::span run = std::span{raw}.subspan(at, std::min(spot_samples, raw.size() - at));
        if (energy(run) < energy(present.subspan(at, run.size())))
            std::ranges::copy(run, &present[at]);
    }
}

void conditioned_stream::condition_block(std::int64_t first, std::span<sample> block)
{
    const std::int64_t from = std::max(first, start());
    const std::int64_t to = std::min(first + block_samples_, end());
    if (to < first + block_samples_ && !closed())
        throw std::logic_error("samples were read before they came");
    if (to - from < block_samples_)
        std::fill(block.begin(), block.end(), sample{});
    if (to <= from)
        return;
    const std::span present = block.subspan(from - first, to - from);
    shared_->history.read(from, present);
    shared_->clipping.add(present.first(present.size() / metered_one_in));
    if (!is_envelope())
        remove_tones(first, block, present);
    if (mirrored_)
        conjugate(present);
}

rail conditioned_stream::rail_in(std::int64_t first, std::int64_t count)
{
    if (first < start() || first + count > end())
        return {};
    std::vector<sample> raw(count);
    read_raw(first, raw);
    return rail{raw};
}

bool conditioned_stream::is_clean(std::int64_t first, std::int64_t end_index)
{
    if (first < start() || end_index > end() || is_envelope())
        return false;
    if (first >= clean_epoch_ && end_index <= clean_epoch_ + epoch_samples())
        return true;
    for (std::int64_t index = start_of_epoch(first); index < end_index; index += epoch_samples()) {
        const epoch* known = epoch_for(std::min(index + epoch_samples(), end_index) - 1);
        if (known != nullptr && known->remover->tones() > 0)
            return false;
        if (known != nullptr)
            clean_epoch_ = index;
    }
    return true;
}

std::span<const sample> conditioned_stream::read(std::int64_t first, std::int64_t count)
{
    if (is_clean(first, first + count)) {
        plain_.resize(std::max(std::ssize(plain_), count));
        const std::span samples = std::span{plain_}.first(count);
        shared_->history.read(first, samples);
        shared_->clipping.add(samples.first(samples.size() / metered_one_in));
        if (mirrored_)
            conjugate(samples);
        return samples;
    }
    if (first < window_start_ || first + count > window_start_ + std::ssize(window_))
        move_window(start_of_block(first), round_up(first + count, block_samples_));
    const int run_bits = std::countr_zero<std::uint64_t>(run_length());
    for (std::int64_t run = (first - window_start_) >> run_bits;
         run << run_bits < first + count - window_start_; ++run)
        if (is_filled_[run] == 0)
            condition_run(window_start_ + (run << run_bits));
    return std::span{window_}.subspan(first - window_start_, count);
}

/// Readers look a little way back, so two blocks before them stay.
void conditioned_stream::move_window(std::int64_t from, std::int64_t to)
{
    from -= 2 * block_samples_;
    const std::int64_t runs = std::ssize(is_filled_);
    const std::int64_t shift = (from - window_start_) / run_length();
    for (std::int64_t run = 0; run < runs; ++run) {
        is_filled_[run] = shift >= 0 && run + shift < runs ? is_filled_[run + shift] : 0;
        if (is_filled_[run] != 0 && shift > 0)
            std::copy_n(&window_[(run + shift) * run_length()], run_length(),
                        &window_[run * run_length()]);
    }
    window_start_ = from;
    window_.resize(
        std::max({std::ssize(window_), to - from, usual_window_blocks * block_samples_}));
    is_filled_.resize(window_.size() / run_length());
}

void conditioned_stream::condition_run(std::int64_t first)
{
    const std::int64_t block_start = start_of_block(first);
    const std::span run = std::span{window_}.subspan(first - window_start_, run_length());
    const bool is_whole = block_start >= start() && block_start + block_samples_ <= end();
    const epoch* known = is_wideband() && is_whole ? epoch_for(first) : nullptr;
    if (known == nullptr || !known->quick_remover) {
        condition_block(block_start,
                        std::span{window_}.subspan(block_start - window_start_, block_samples_));
        std::fill_n(&is_filled_[(block_start - window_start_) / run_length()], runs_per_block, 1);
        return;
    }
    is_filled_[(first - window_start_) / run_length()] = 1;
    shared_->history.read(first, run);
    if (first == block_start)
        shared_->clipping.add(run.first(block_samples_ / metered_one_in));
    if (known->quick_remover->remove_from(run)) {
        if (mirrored_)
            conjugate(run);
        return;
    }
    if (block_.empty() || block_start != exact_block_start_) {
        block_.resize(block_samples_);
        condition_block(exact_block_start_ = block_start, block_);
    }
    std::copy_n(&block_[first - block_start], run.size(), run.begin());
}

} // namespace gr::uwbphy::dsp
