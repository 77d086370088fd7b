#include "phy/hrp/bpm_hopping.h"

namespace gr::uwbphy::phy::hrp {

bpm_hopping::symbol bpm_hopping::next(int burst_chips)
{
    // Choice: where a burst has fewer chips than the hop has bits, the hop reads ahead without
    // stepping the scrambler. That is the standard's equation; other implementations differ.
    std::int64_t hop = 0;
    for (int bit = 0; 4 << bit < bursts_per_symbol_; ++bit)
        hop |= std::int64_t{(*sequence_)[pulses_ + bit]} << bit;

    signs_.resize(burst_chips);
    sequence_->write_signs(pulses_, signs_);
    pulses_ += burst_chips;
    const std::int64_t early = chip_ + hop * burst_chips;
    chip_ += symbol_chips(burst_chips);
    return {{early, early + symbol_chips(burst_chips) / 2}, signs_};
}

} // namespace gr::uwbphy::phy::hrp
