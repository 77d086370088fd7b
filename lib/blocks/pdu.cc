#include "blocks/pdu.h"

#include "core/text.h"
#include <gnuradio/uwbphy/core/error.h>
#include <gnuradio/uwbphy/core/options.h>

#include <algorithm>

namespace gr::uwbphy::blocks {
namespace {

struct pmt_spelling {
    pmt::pmt_t operator()(std::monostate /*null*/) const { return pmt::PMT_NIL; }
    pmt::pmt_t operator()(bool value) const { return pmt::from_bool(value); }
    pmt::pmt_t operator()(std::int64_t value) const { return pmt::from_long(value); }
    pmt::pmt_t operator()(double value) const { return pmt::from_double(value); }
    pmt::pmt_t operator()(long double value) const { return (*this)(static_cast<double>(value)); }
    pmt::pmt_t operator()(const std::string& text) const { return pmt::intern(text); }
    pmt::pmt_t operator()(const octets& data) const
    {
        return pmt::init_u8vector(data.size(), data);
    }
    pmt::pmt_t operator()(const std::vector<sample>& taps) const
    {
        return pmt::init_c32vector(taps.size(), taps);
    }
};

} // namespace

pmt::pmt_t pdu_from(const frame_report& frame)
{
    pmt::pmt_t metadata = pmt::make_dict();
    for (const report_entry& entry : frame.entries()) {
        pmt::pmt_t key = pmt::intern(entry.key);
        pmt::pmt_t value = std::visit(pmt_spelling{}, entry.value);
        if (!entry.group.empty()) {
            const pmt::pmt_t group = pmt::intern(entry.group);
            value = pmt::dict_add(pmt::dict_ref(metadata, group, pmt::make_dict()), key, value);
            key = group;
        }
        metadata = pmt::dict_add(metadata, key, value);
    }
    return pmt::cons(metadata, pmt_spelling{}(frame.psdu));
}

octets payload_of(const pmt::pmt_t& message)
{
    const pmt::pmt_t data = pmt::is_pair(message) ? pmt::cdr(message) : message;
    if (!pmt::is_u8vector(data))
        throw input_error(
            "a message is not a PDU of bytes; send a pair of metadata and a u8vector");
    return pmt::u8vector_elements(data);
}

option_values frame_options_of(const pmt::pmt_t& message)
{
    option_values own;
    for (report_entry& entry : metadata_of(message)) {
        std::replace(entry.key.begin(), entry.key.end(), '_', '-');
        const auto is_named = [&](const option& row) {
            return row.per_frame && row.name == entry.key;
        };
        if (std::none_of(option_table().begin(), option_table().end(), is_named))
            continue;
        if (const auto* text = std::get_if<std::string>(&entry.value))
            own.emplace(entry.key, *text);
        else if (const auto* data = std::get_if<octets>(&entry.value))
            own.emplace(entry.key, to_hex(*data));
        else if (const auto* flag = std::get_if<bool>(&entry.value))
            own.emplace(entry.key, *flag ? "true" : "false");
        else if (const auto* number = std::get_if<double>(&entry.value))
            own.emplace(entry.key, std::to_string(*number));
        if (own[entry.key].empty())
            throw input_error("the metadata's " + entry.key +
                              " must be a number, a switch, a symbol or a u8vector, and not empty");
    }
    return own;
}

std::vector<report_entry> metadata_of(const pmt::pmt_t& message)
{
    std::vector<report_entry> entries;
    // A PDU's second half is its data, while a dictionary's is the rest of its list.
    const bool is_pdu = pmt::is_pair(message) && pmt::is_uniform_vector(pmt::cdr(message));
    pmt::pmt_t items = is_pdu ? pmt::car(message) : message;
    for (; pmt::is_pair(items); items = pmt::cdr(items)) {
        const pmt::pmt_t item = pmt::car(items);
        if (!pmt::is_pair(item) || !pmt::is_symbol(pmt::car(item)))
            continue;
        const std::string key = pmt::symbol_to_string(pmt::car(item));
        const pmt::pmt_t value = pmt::cdr(item);
        if (pmt::is_symbol(value))
            entries.push_back({key, pmt::symbol_to_string(value)});
        else if (pmt::is_integer(value) || pmt::is_real(value))
            entries.push_back({key, pmt::to_double(value)});
        else if (pmt::is_bool(value))
            entries.push_back({key, pmt::to_bool(value)});
        else if (pmt::is_u8vector(value))
            entries.push_back({key, pmt::u8vector_elements(value)});
        else if (!pmt::is_null(value))
            entries.push_back({key, {}});
    }
    return entries;
}

} // namespace gr::uwbphy::blocks
