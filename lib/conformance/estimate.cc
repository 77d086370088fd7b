#include "conformance/estimate.h"

#include "core/units.h"

namespace gr::uwbphy::conformance {

void estimate::blend(const estimate& other, double share)
{
    value += share * (other.value - value);
    variance = square(1 - share) * variance + square(share) * other.variance;
}

void estimate::pool(const estimate& other)
{
    if (!is_known())
        *this = other;
    else if (other.is_known())
        blend(other, variance + other.variance > 0 ? variance / (variance + other.variance) : 0.5);
}

fitted_line fit_line(std::span<const weighted_point> points)
{
    double weight = 0;
    double centre = 0;
    fitted_line line;
    for (const weighted_point& point : points) {
        weight += point.weight;
        centre += point.weight * point.time;
        line.mean += point.weight * point.value;
    }
    if (!(weight > 0))
        return {};
    centre /= weight;
    line.intercept = line.mean /= weight;
    if (points.size() < 2)
        return line;
    double spread = 0;
    for (const weighted_point& point : points) {
        spread += point.weight * square(point.time - centre);
        line.slope += point.weight * (point.time - centre) * (point.value - line.mean);
    }
    line.slope /= spread;
    line.intercept -= line.slope * centre;
    line.slope_variance = 1 / spread;
    constexpr std::size_t least_for_scatter = 6;
    if (points.size() >= least_for_scatter)
        for (const weighted_point& point : points)
            line.scatter_variance +=
                point.weight * square(point.value - line.intercept - line.slope * point.time) /
                (spread * static_cast<double>(points.size() - 2));
    return line;
}

} // namespace gr::uwbphy::conformance
