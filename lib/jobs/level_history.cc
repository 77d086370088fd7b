#include <gnuradio/uwbphy/jobs/level_history.h>

#include "core/units.h"
#include "dsp/conversion.h"
#include "dsp/vector_ops.h"

#include <algorithm>
#include <numeric>

namespace gr::uwbphy {
namespace {

constexpr double level_bin_s = 128.2e-9;
constexpr auto most_level_bins = static_cast<std::size_t>(0.2 / level_bin_s);

} // namespace

level_history::level_history(double sample_rate_hz, double start_s, bool peaks)
    : sample_rate_hz_(sample_rate_hz),
      start_s_(start_s),
      peaks_(peaks),
      bin_(std::max<std::int64_t>(std::llround(level_bin_s * sample_rate_hz), 2))
{
}

float level_history::power_of_bin() const
{
    const auto size = static_cast<float>(bin_.size());
    const sample dc = std::reduce(bin_.begin(), bin_.end()) / size;
    if (!peaks_)
        return static_cast<float>(dsp::energy(bin_) / size - std::norm(dc));
    float peak = 0;
    for (const sample value : bin_)
        peak = std::max(peak, std::norm(value - dc));
    return peak;
}

void level_history::push(sample_view piece)
{
    while (piece.size() > 0) {
        const std::size_t taken = std::min(piece.size(), bin_.size() - filled_);
        dsp::to_floats(piece.subview(0, taken), &bin_[filled_]);
        piece = piece.subview(taken, piece.size() - taken);
        filled_ = (filled_ + taken) % bin_.size();
        if (filled_ > 0)
            return;
        powers_.push_back(power_of_bin());
        if (powers_.size() > most_level_bins) {
            powers_.pop_front();
            first_sample_ += std::ssize(bin_);
        }
    }
}

level_history::trace level_history::between(double start_s, double end_s) const
{
    constexpr float least_power = 1e-30F;
    const auto size = static_cast<double>(bin_.size());
    const auto first = static_cast<double>(first_sample_);
    const auto bin_at = [&](double time_s) {
        return std::clamp<std::int64_t>(
            floor_to_int(((time_s - start_s_) * sample_rate_hz_ - first) / size), 0,
            std::ssize(powers_));
    };
    trace levels;
    for (std::int64_t bin = bin_at(start_s); bin < bin_at(end_s); ++bin) {
        levels.time_s.push_back(start_s_ + (first + (static_cast<double>(bin) + 0.5) * size) /
                                               sample_rate_hz_);
        levels.level_dbfs.push_back(db_from_power(std::max(powers_[bin], least_power)));
    }
    return levels;
}

} // namespace gr::uwbphy
