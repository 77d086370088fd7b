#include "core/random.h"

#include <boost/random/normal_distribution.hpp>

#include <cmath>

namespace gr::uwbphy {

double random_source::uniform(double low, double high)
{
    return low + (high - low) * static_cast<double>((*this)() >> 11U) * 0x1p-53;
}

double random_source::normal(double deviation)
{
    return deviation * boost::random::normal_distribution<double>{}(*this);
}

double random_source::exponential(double rate) { return -std::log1p(-uniform(0, 1)) / rate; }

octets random_source::payload(std::size_t size)
{
    octets data(size);
    for (std::uint8_t& octet : data)
        octet = static_cast<std::uint8_t>((*this)());
    return data;
}

} // namespace gr::uwbphy
