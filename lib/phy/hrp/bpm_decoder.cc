#include "phy/hrp/bpm_decoder.h"

#include "mac/mac_header.h"
#include "phy/hrp/bpm_coding.h"

namespace gr::uwbphy::phy::hrp {
namespace {

std::vector<unsigned> phr_rows_to_try(const bpm_mode& mode)
{

    std::vector<unsigned> rows;
    const auto add = [&](unsigned row) {
        if (std::find(rows.begin(), rows.end(), row) == rows.end())
            rows.push_back(row);
    };
    add(mode.phr_row_for(mode.expected_row()));
    add(mode.phr_row_for(mode.rate_row));
    for (auto data_row = static_cast<unsigned>(mode.rates.size()); data_row-- > 0;)
        add(mode.phr_row_for(data_row));
    return rows;
}

} // namespace

bpm_decoder::bpm_decoder(const bpm_mode& mode, sync::frame_sampler& sampler,
                         sync::acquisition acquired)
    : mode_(mode),
      sampler_(sampler),
      acquired_(std::move(acquired)),
      phr_rows_(phr_rows_to_try(mode)),
      demodulator_(fresh_demodulator())
{
}

bpm_demodulator bpm_decoder::fresh_demodulator()
{
    return {{sampler_, acquired_}, {mode_.scrambler, mode_.bursts_per_symbol}};
}

std::int64_t bpm_decoder::first_needed_sample() const
{
    return demodulator_.reader().first_sample_for(header_ ? demodulator_.chip() : 0);
}

std::optional<frame_decoder::outcome> bpm_decoder::advance()
{
    while (!header_) {
        if (!demodulator_.demodulate(phr_symbols, mode_.rates[phr_rows_.front()].burst_chips))
            return std::nullopt;
        header_ = read_header(phr_rows_.front());
        if (header_) {
            header_chips_ = demodulator_.chip();
            demodulator_.restart_presence();
            break;
        }
        demodulator_ = fresh_demodulator();
        phr_rows_.erase(phr_rows_.begin());
        if (phr_rows_.empty())
            return outcome{verdict::no_header};
    }
    const bpm_rate& rate = mode_.rates[header_->header.rate_row];
    if (!demodulator_.demodulate(
            bpm_symbol_count(header_->header.psdu_octets, rate.is_convolutional()),
            rate.burst_chips))
        return std::nullopt;
    return demodulator_.signal_missing() ? outcome{verdict::cut_short} : read_psdu();
}

std::optional<decoded_phr> bpm_decoder::read_header(unsigned phr_row) const
{
    constexpr double tolerance_nats = 10;
    constexpr double least_significance = 5.5; // the best path through noise comes to about 4.5
    const int burst_chips = mode_.rates[phr_row].burst_chips;
    const std::vector<coding::pair_metrics> symbols = demodulator_.metrics();
    if (symbols.size() < phr_symbols)
        return std::nullopt;
    std::optional<decoded_phr> decoded = decode_phr(
        mode_.header_kind, symbols, tolerance_nats * demodulator_.metric_per_nat(burst_chips));
    if (!decoded ||
        !(demodulator_.significance(decoded->coded_bits, burst_chips) > least_significance))
        return std::nullopt;
    const unsigned data_row = decoded->header.rate_row;
    const bool rates_fit = data_row == phr_row || (phr_row == bpm_mode::usual_phr_row &&
                                                   data_row != bpm_mode::slowest_row);
    return rates_fit ? decoded : std::nullopt;
}

frame_decoder::outcome bpm_decoder::read_psdu() const
{
    const phr& header = header_->header;
    decoded_psdu data = decode_bpm_bits(header_->bits, demodulator_.metrics(),
                                        mode_.rates[header.rate_row].is_convolutional());
    const std::array fields{planned_field{"PHR", 0, header_chips_},
                            planned_field{"data", header_chips_, demodulator_.chip()}};
    frame_report report =
        measured_report(acquired_, demodulator_.reader().clock(), sampler_, fields);
    report.psdu = std::move(data.psdu);
    report.fcs_ok = coding::check_fcs(report.psdu, mode_.fcs);
    report.mode = mode_.describe(header, phr_rows_.front(), acquired_.sync_symbols);
    report.corrected = header_->corrected_bits + data.corrected_symbols;
    const bool trusted = report.fcs_ok.value_or(data.failed_blocks == 0);
    if (trusted)
        report.mac = mac::describe_header(
            std::span{report.psdu}.first(report.psdu.size() - coding::fcs_octets(mode_.fcs)));
    return {verdict::decoded, trusted, std::move(report)};
}

} // namespace gr::uwbphy::phy::hrp
