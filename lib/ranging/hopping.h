#pragma once

#include <gnuradio/uwbphy/core/settings.h>

#include <vector>

namespace gr::uwbphy::ranging {

/// The narrowband link's channel in each ranging block (802.15.4ab).
class channel_hopping
{
public:
    /// From `nb-allowed` and `nb-seed`; without a list it stays on `nb-channel`. Throws
    /// input_error.
    explicit channel_hopping(const settings& options);

    [[nodiscard]] int channel_of(std::uint32_t block) const;

private:
    std::vector<int> allowed_;
    std::uint8_t seed_;
};

} // namespace gr::uwbphy::ranging
