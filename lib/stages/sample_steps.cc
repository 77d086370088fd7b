#include "stages/sample_steps.h"

#include "core/units.h"
#include <gnuradio/uwbphy/core/error.h>

#include <algorithm>
#include <limits>

namespace gr::uwbphy {

sample_step::sample_step(const settings& options, double sample_rate_hz)
    : format_(format_to_receive(options, sample_rate_hz)),
      stream_(sample_rate_hz, options.flag("swap-iq")),
      first_kept_(std::numeric_limits<std::int64_t>::min())
{
    if (options.text("detector") == "energy" &&
        dynamic_cast<const phy::preamble_format*>(format_.get()) != nullptr)
        throw input_error("BPM's energy detector has no stages; use the receiver");
}

void sample_step::push(std::span<const sample> piece, bool is_last)
{
    stream_.borrow(sample_view{piece});
    if (is_last)
        stream_.close();
    first_kept_ = std::max(first_kept_, run());
    stream_.keep_from(first_kept_);
}

search_step::search_step(const settings& options, double sample_rate_hz)
    : sample_step(options, sample_rate_hz),
      search_(format().preamble(), sample_rate_hz, options.number("max-ppm"))
{
}

std::int64_t search_step::run()
{
    for (; next_look_ < stream().end() && stream().covers(next_look_ + search_.reach_samples());
         next_look_ += search_.stride_samples())
        if (const std::optional<sync::detection> seen = search_.look(stream(), next_look_).found)
            found.push_back({next_look_, *seen});
    return next_look_ - search_.reach_samples();
}

acquisition_step::acquisition_step(const settings& options, double sample_rate_hz)
    : sample_step(options, sample_rate_hz),
      sampler_(stream(), format().preamble(), sample_rate_hz),
      acquirer_(
          sampler_, format().preamble(),
          sync::preamble_search{format().preamble(), sample_rate_hz, options.number("max-ppm")})
{
}

std::int64_t acquisition_step::settled_until() const
{
    return acquiring_ ? acquirer_.place() - acquirer_.look_back_samples() : stream().end();
}

std::int64_t acquisition_step::run()
{
    while (acquiring_ || !waiting_.empty()) {
        if (!acquiring_) {
            acquiring_ = waiting_.front().look >= next_look_;
            if (acquiring_)
                acquirer_.begin(waiting_.front().seen);
            waiting_.pop_front();
            continue;
        }
        std::optional<sync::acquirer::outcome> outcome = acquirer_.advance();
        if (!outcome)
            break;
        acquiring_ = false;
        next_look_ = acquirer_.place() - (outcome->acquired ? 0 : acquirer_.retry_samples());
        if (const std::optional<sync::acquisition>& acquired = outcome->acquired)
            found.push_back(std::make_shared<found_sfd>(
                found_sfd{*acquired, phy::measured_report(*acquired, acquired->clock, sampler_, {}),
                          format().preamble().symbol}));
    }
    const std::int64_t place =
        acquiring_ ? std::min(acquirer_.place() - acquirer_.retry_samples(), stream().end())
                   : stream().end();
    return place - acquirer_.look_back_samples();
}

} // namespace gr::uwbphy
