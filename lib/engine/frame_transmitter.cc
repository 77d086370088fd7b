#include <gnuradio/uwbphy/engine/frame_transmitter.h>

#include "dsp/pulse_shaper.h"
#include "engine/levels.h"
#include "phy/air_format.h"
#include <gnuradio/uwbphy/core/error.h>

#include <fmt/core.h>

#include <algorithm>

namespace gr::uwbphy {

struct frame_transmitter::state {
    state(settings wanted, double rate_hz)
        : options(std::move(wanted)),
          sample_rate_hz(rate_hz),
          format(phy::make_air_format(options, sample_rate_hz)),
          warnings(format->warnings()),
          shaper(*format->preamble().pulse, format->preamble().chip_rate_hz, sample_rate_hz,
                 sent_pulse_energy(options, format->preamble(), sample_rate_hz)),
          gap_samples(std::llround(options.number("frame-gap") * sample_rate_hz))
    {
        constexpr double carried_share = 0.85;
        const double needed_hz = format->preamble().pulse->occupied_bandwidth_hz(carried_share);
        if (sample_rate_hz < needed_hz)
            warnings.push_back(fmt::format("{:g} MS/s is too narrow for the pulse, which is cut to "
                                           "fit; it needs {:.0f} MS/s at the very least",
                                           sample_rate_hz / 1e6, needed_hz / 1e6));
    }

    [[nodiscard]] sample_time peak_of(std::int64_t chip) const
    {
        return first_peak + static_cast<double>(chip) * shaper.samples_per_chip();
    }

    /// Frames that follow one another tend to have the same options, so the last are remembered.
    const phy::air_format& format_for(const option_values& own)
    {
        if (own.empty())
            return *format;
        if (own != last_own) {
            last_format = phy::make_air_format(options.for_frame(own), sample_rate_hz);
            last_own = own;
        }
        return *last_format;
    }

    settings options;
    double sample_rate_hz;
    std::unique_ptr<const phy::air_format> format;
    option_values last_own;
    std::unique_ptr<const phy::air_format> last_format;
    std::int64_t frames = 0;
    std::vector<std::string> warnings;
    dsp::pulse_shaper shaper;
    std::int64_t gap_samples;
    frame_plan plan;
    sample_time first_peak;
    std::int64_t position = 0;
    std::int64_t end = 0;
};

frame_transmitter::frame_transmitter(const settings& options, double sample_rate_hz)
    : state_(std::make_unique<state>(options, sample_rate_hz))
{
}

frame_transmitter::~frame_transmitter() = default;

const std::vector<std::string>& frame_transmitter::warnings() const { return state_->warnings; }

double frame_transmitter::carrier_hz() const { return state_->format->preamble().carrier_hz; }

bool frame_transmitter::carries_data(const option_values& own) const
{
    return state_->format_for(own).carries_data();
}

void frame_transmitter::check_payload_size(std::size_t payload_octets,
                                           const option_values& own) const
{
    state_->format_for(own).check_payload_size(payload_octets);
}

frame_plan frame_transmitter::plan(std::span<const std::uint8_t> payload, const option_values& own,
                                   std::int64_t frame_number) const
{
    return state_->format_for(own).plan(payload, frame_number);
}

sent_frame frame_transmitter::send(std::span<const std::uint8_t> payload, double delay_samples,
                                   const option_values& own)
{
    if (!(delay_samples >= 0 && delay_samples < 1e15))
        throw input_error("the delay before a frame must be a finite time from 0 up");
    check_payload_size(payload.size(), own);
    state& now = *state_;
    now.plan = {}; // the longest frames have 40 MB of chips
    now.plan = plan(payload, own, now.frames);
    now.frames += now.plan.has_sts ? 1 : 0;
    const sample_time start = sample_time{now.position, 0} + delay_samples;
    now.first_peak = start + static_cast<double>(now.shaper.lead_samples());
    const std::int64_t frame_end =
        now.peak_of(std::ssize(now.plan.chips)).whole + now.shaper.tail_samples();
    now.end = frame_end + now.gap_samples;
    return {now.plan.psdu, start.whole, frame_end - start.whole,
            now.peak_of(now.plan.rmarker_chips.front())};
}

const frame_plan& frame_transmitter::current_plan() const { return state_->plan; }

std::int64_t frame_transmitter::pending_samples() const { return state_->end - state_->position; }

std::size_t frame_transmitter::read(std::span<sample> out)
{
    state& now = *state_;
    out = out.first(std::min(std::ssize(out), pending_samples()));
    std::fill(out.begin(), out.end(), sample{});
    for (const planned_field& field : now.plan.fields)
        now.shaper.add(
            std::span{now.plan.chips}.subspan(field.first_chip, field.end_chip - field.first_chip),
            field.gain, now.peak_of(field.first_chip), now.position, out);
    now.position += std::ssize(out);
    return out.size();
}

} // namespace gr::uwbphy
