#include "engine/sample_steps.h"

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

demodulation_step::demodulation_step(const settings& options, double sample_rate_hz)
    : sample_step(options, sample_rate_hz),
      sampler_(stream(), format().preamble(), sample_rate_hz),
      first_path_(*format().preamble().pulse, sampler_),
      keeps_response_(options.flag("cir")),
      delay_s_(options.number("rx-delay"))
{
}

void demodulation_step::expect(const found_sfd& sfd)
{
    if (sfd.symbol != format().preamble().symbol ||
        sfd.measured.response->tap_rate_hz != sampler_.tap_rate_hz() ||
        sfd.measured.sample_rate_hz != sampler_.nominal_rates().sample_rate_hz)
        throw input_error(
            "the sfd_detector has another code, channel or sample rate; give both blocks the same");
    sync::acquisition acquired = sfd.acquired;
    acquired.path_finder = &first_path_;
    auto decoder = format().make_decoder(sampler_, std::move(acquired), link,
                                         phy::frame_decoder::depth::soft_values);
    if (decoder->first_needed_sample() < first_kept())
        throw input_error(
            "its SFD's tag came after its samples; no block between the two may delay them");
    attempts_.push_back({std::move(decoder)});
}

void demodulation_step::set_time(time_base base)
{
    constexpr std::size_t most_kept = 4096;
    const double rate_hz = sampler_.nominal_rates().sample_rate_hz;
    base.time = base.time.unrounded(rate_hz);
    if (clocks_.empty())
        first_clock_sample_ = base.sample_index;
    if (clocks_.empty() || !clocks_.back().leads_to(base, rate_hz))
        clocks_.push_back(base);
    if (clocks_.size() > most_kept)
        clocks_.pop_front();
}

void demodulation_step::conclude(phy::frame_decoder::outcome outcome)
{
    if (outcome.result != phy::frame_decoder::verdict::decoded)
        return;
    frame_report& report = outcome.report;
    for (const time_base& base : clocks_) {
        if (base.sample_index <= report.fields.front().start.whole ||
            base.sample_index == first_clock_sample_)
            report.clock = base;
        else if (base.sample_index < report.fields.back().end.whole)
            return;
    }
    if (!keeps_response_)
        report.response.reset();
    report.take_off_delay(delay_s_);
    found.push_back(std::move(outcome));
}

std::int64_t demodulation_step::run()
{
    constexpr double spare_symbols = 16;
    const sync::sender_clock::rates& rates = sampler_.nominal_rates();
    std::int64_t needed = stream().end();
    for (attempt& each : attempts_) {
        if (!each.outcome)
            each.outcome = each.decoder->advance();
        if (!each.outcome)
            needed = std::min(needed, each.decoder->first_needed_sample());
    }
    for (; !attempts_.empty() && attempts_.front().outcome; attempts_.pop_front())
        conclude(std::move(*attempts_.front().outcome));
    return needed -
           ceil_to_int(spare_symbols * static_cast<double>(format().preamble().period_chips()) *
                       rates.sample_rate_hz / rates.chip_rate_hz);
}

} // namespace gr::uwbphy
