#include <gnuradio/uwbphy/radio/radio_setup.h>

#include <fmt/core.h>

namespace gr::uwbphy {

std::string radio_setup::calibration_name() const
{
    return fmt::format("{} at {:.1f} MHz and {:g} MS/s", name, frequency_hz / 1e6,
                       sample_rate_hz / 1e6);
}

} // namespace gr::uwbphy
