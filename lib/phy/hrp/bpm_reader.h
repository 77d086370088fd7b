#pragma once

#include "phy/hrp/bpm_demodulator.h"
#include "phy/hrp/bpm_mode.h"
#include "phy/hrp/modem.h"

namespace gr::uwbphy::phy::hrp {

/// From the LLRs of whole symbols, two for each.
[[nodiscard]] std::vector<coding::pair_metrics> bpm_metrics_of(coding::soft_span soft);

/// Reads the header, and then the PSDU that it announces. Nothing on the air names the header's
/// own rate, so it tries the one that the options imply, and then the others.
class bpm_reader : public data_reader
{
public:
    /// `mode` must outlive it.
    bpm_reader(const bpm_mode& mode, sync::burst_reader start, std::int64_t first_chip,
               bool in_doubt);

    [[nodiscard]] std::optional<double> weigh_header() override;
    [[nodiscard]] decoded_psdu decode() const override;
    [[nodiscard]] std::vector<float> soft_values() const override
    {
        return demodulator_.soft_values();
    }
    [[nodiscard]] const sync::burst_reader& reader() const override
    {
        return demodulator_.reader();
    }
    [[nodiscard]] std::int64_t first_needed_chip() const override
    {
        return header_ ? demodulator_.chip() : first_chip_;
    }

private:
    struct reading {
        decoded_phr header;
        unsigned phr_row;
        double significance;
        bpm_demodulator demodulator; ///< as it stood at the header's end
    };

    [[nodiscard]] bpm_demodulator fresh_demodulator() const;
    void try_row(unsigned phr_row);
    [[nodiscard]] std::optional<data_field> read_psdu() override;
    [[nodiscard]] data_field whole_field() const;

    const bpm_mode& mode_;
    sync::burst_reader start_;
    std::int64_t first_chip_;
    std::vector<unsigned> phr_rows_; ///< still to try; the first is being tried
    bpm_demodulator demodulator_;
    std::optional<reading> best_;
    std::optional<decoded_phr> header_; ///< once it is chosen
};

} // namespace gr::uwbphy::phy::hrp
