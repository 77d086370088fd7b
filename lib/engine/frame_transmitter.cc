#include <gnuradio/uwbphy/engine/frame_transmitter.h>

#include "dsp/pulse_shaper.h"
#include "engine/levels.h"
#include "phy/air_format.h"
#include <gnuradio/uwbphy/core/error.h>

#include <fmt/core.h>

#include <algorithm>

namespace gr::uwbphy {

struct frame_transmitter::state {
    state(const settings& options, double sample_rate_hz)
        : format(phy::make_air_format(options, sample_rate_hz)),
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

    std::unique_ptr<const phy::air_format> format;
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

void frame_transmitter::check_payload_size(std::size_t payload_octets) const
{
    state_->format->check_payload_size(payload_octets);
}

frame_plan frame_transmitter::plan(std::span<const std::uint8_t> payload) const
{
    return state_->format->plan(payload);
}

sent_frame frame_transmitter::send(std::span<const std::uint8_t> payload, double delay_samples)
{
    if (!(delay_samples >= 0 && delay_samples < 1e15))
        throw input_error("the delay before a frame must be a finite time from 0 up");
    check_payload_size(payload.size());
    state& now = *state_;
    now.plan = {}; // the longest frames have 40 MB of chips
    now.plan = plan(payload);
    const sample_time start = sample_time{now.position, 0} + delay_samples;
    now.first_peak = start + static_cast<double>(now.shaper.lead_samples());
    const std::int64_t frame_end =
        now.peak_of(std::ssize(now.plan.chips)).whole + now.shaper.tail_samples();
    now.end = frame_end + now.gap_samples;
    return {now.plan.psdu, start.whole, frame_end - start.whole,
            now.peak_of(now.plan.rmarker_chips.front())};
}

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
