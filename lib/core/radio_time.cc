#include <gnuradio/uwbphy/core/radio_time.h>

#include "core/limits.h"
#include "core/text.h"

#include <algorithm>
#include <array>
#include <cmath>

namespace gr::uwbphy {
namespace {

constexpr std::int64_t ns_per_s = 1'000'000'000;

/// How many samples the time lies after the nearest tick of a clock that began at 0.
double past_tick(radio_time time, double sample_rate_hz)
{
    const long double rate_hz = sample_rate_hz;
    return static_cast<double>(
        std::remainder(std::fmod(time.whole_s * rate_hz, 1.0L) + time.fraction_s * rate_hz, 1.0L));
}

double past_whole_ns(radio_time time) { return std::remainder(time.fraction_s * ns_per_s, 1.0); }

} // namespace

bool is_x4xx_rate(double sample_rate_hz)
{
    constexpr std::array rates_hz{491.52e6, 500e6, 1000e6, 1250e6, 2000e6};
    return std::ranges::any_of(
        rates_hz, [&](double rate_hz) { return std::abs(sample_rate_hz - rate_hz) < 1; });
}

radio_time radio_time::from_ns(std::int64_t nanoseconds)
{
    return radio_time{nanoseconds / ns_per_s, 0} +
           static_cast<long double>(nanoseconds % ns_per_s) / ns_per_s;
}

radio_time radio_time::parse(std::string_view text)
{
    const std::optional<double> seconds = parse_quantity(text, "s");
    if (!seconds || *seconds < 0 || *seconds > latest_s)
        refuse("{} is not a time; give seconds from 0 to 9e9", quote(text));
    const std::size_t point = text.find('.');
    if (point == std::string_view::npos ||
        text.find_first_not_of(" .0123456789") != std::string_view::npos)
        return radio_time{} + *seconds;
    return radio_time{std::llround(parse_number(text.substr(0, point)).value_or(0)), 0} +
           parse_number(fmt::format("0{}0", trim(text.substr(point)))).value_or(0);
}

std::int64_t radio_time::ns() const
{
    return whole_s * ns_per_s + std::llround(fraction_s * ns_per_s);
}

std::int64_t radio_time::counts(std::int64_t counts_per_s) const
{
    const std::uint64_t all = static_cast<std::uint64_t>(whole_s) * counts_per_s +
                              std::llround(fraction_s * static_cast<double>(counts_per_s));
    return static_cast<std::int64_t>(all % (std::uint64_t{1} << counter_bits));
}

radio_time radio_time::operator+(long double seconds) const
{
    const long double sum = fraction_s + seconds;
    const long double carry = std::floor(sum);
    const auto fraction = static_cast<double>(sum - carry);
    const std::int64_t whole = whole_s + static_cast<std::int64_t>(carry);
    return fraction < 1 ? radio_time{whole, fraction} : radio_time{whole + 1, 0};
}

long double radio_time::operator-(const radio_time& earlier) const
{
    return static_cast<long double>(whole_s - earlier.whole_s) + (fraction_s - earlier.fraction_s);
}

radio_time radio_time::unrounded(double sample_rate_hz) const
{
    constexpr double slack_ns = 1e-4;
    const double late_s = past_tick(*this, sample_rate_hz) / sample_rate_hz;
    const bool was_rounded =
        std::abs(past_whole_ns(*this)) < slack_ns && std::abs(late_s) * ns_per_s < 0.5 + slack_ns;
    return was_rounded ? *this + -late_s : *this;
}

radio_time radio_time::burst_start(double sample_rate_hz) const
{
    constexpr double slack_samples = 1e-4;
    constexpr double highest_x410_rate_hz = 501e6;
    const double start_rate_hz =
        sample_rate_hz /
        (is_x4xx_rate(sample_rate_hz) && sample_rate_hz < highest_x410_rate_hz ? 4 : 1);
    const double late = past_tick(*this, start_rate_hz);
    radio_time start =
        *this + (late < -slack_samples * start_rate_hz / sample_rate_hz ? -1 - late : -late) /
                    start_rate_hz;
    while (std::abs(past_whole_ns(start)) / ns_per_s * sample_rate_hz > 0.5 - slack_samples)
        start = start + -1 / sample_rate_hz;
    return start;
}

radio_time time_base::time_of(sample_time instant, double sample_rate_hz) const
{
    return time +
           sample_time{instant.whole - sample_index, instant.fraction}.seconds(sample_rate_hz);
}

bool time_base::leads_to(const time_base& later, double sample_rate_hz) const
{
    // Above 1 GS/s, times in nanoseconds can seem to be a sample out.
    const double tolerance_s = sample_rate_hz > ns_per_s ? 1.01e-9 : 0.5 / sample_rate_hz;
    return std::abs(later.time - time_of({later.sample_index, 0}, sample_rate_hz)) < tolerance_s;
}

std::optional<time_base> next_time_base(const std::optional<time_base>& old, time_base stated,
                                        double sample_rate_hz)
{
    stated.time = stated.time.unrounded(sample_rate_hz);
    if (!old)
        return stated;
    if (old->leads_to(stated, sample_rate_hz))
        return std::nullopt;
    // A clock that was set, rather than one that ran on, leaves the index alone.
    constexpr long double longest_gap_samples = 1e15L;
    const long double lost =
        (stated.time - old->time_of({stated.sample_index, 0}, sample_rate_hz)) * sample_rate_hz;
    stated.sample_index += lost > 0 && lost < longest_gap_samples ? std::llround(lost) : 0;
    return stated;
}

} // namespace gr::uwbphy
