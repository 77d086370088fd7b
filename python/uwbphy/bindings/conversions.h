#pragma once

#include <gnuradio/uwbphy/core/error.h>
#include <gnuradio/uwbphy/core/options.h>
#include <gnuradio/uwbphy/core/report.h>
#include <gnuradio/uwbphy/core/settings.h>
#include <gnuradio/uwbphy/engine/frame_receiver.h>

#include <pybind11/complex.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <cmath>

namespace py = pybind11;

namespace gr::uwbphy::bindings {

using without_gil = py::call_guard<py::gil_scoped_release>;

/// A keyword's value as a user would type it. None is empty, bytes are hex, and lists get commas
/// between them. A list of lists, such as places, gets semicolons between those.
inline std::string option_text(const py::handle& value)
{
    if (value.is_none())
        return "";
    if (py::isinstance<py::str>(value) || py::hasattr(value, "__fspath__"))
        return py::module_::import("os").attr("fsencode")(value).cast<std::string>();
    if (py::isinstance<py::bytes>(value) || py::isinstance<py::bytearray>(value))
        return py::str(value.attr("hex")());
    if (!py::isinstance<py::iterable>(value))
        return py::str(value);
    std::string list;
    for (const py::handle item : value) {
        const bool is_row = py::isinstance<py::iterable>(item) && !py::isinstance<py::str>(item);
        for (const py::handle cell : is_row ? py::tuple{py::iter(item)} : py::make_tuple(item))
            list += std::string{py::str(cell)} + ',';
        list += is_row ? ";" : "";
    }
    return list;
}

/// A key may also be a list or an array of octets.
inline std::string secret_text(const py::handle& value)
{
    if (py::isinstance<py::str>(value) || !py::isinstance<py::iterable>(value))
        return option_text(value);
    return option_text(py::module_::import("builtins").attr("bytes")(py::iter(value)));
}

inline option_values values_from(const py::dict& keywords)
{
    option_values values;
    for (const auto& keyword : keywords) {
        const std::string name = py::str(keyword.first);
        const bool is_secret = find_option(name).type == option_type::secret;
        values[name] = is_secret ? secret_text(keyword.second) : option_text(keyword.second);
    }
    return values;
}

inline settings settings_from(const py::dict& keywords) { return settings{values_from(keywords)}; }

/// Each is a dictionary of options, or the name or the path of a profile. One needs no list.
inline std::vector<settings> sessions_from(const py::handle& sessions)
{
    const auto one = [](const py::handle& session) {
        return py::isinstance<py::dict>(session)
                   ? settings_from(session.cast<py::dict>())
                   : settings{option_values{{"profile", option_text(session)}}};
    };
    if (!py::isinstance<py::list>(sessions) && !py::isinstance<py::tuple>(sessions))
        return {one(sessions)};
    std::vector<settings> all;
    for (const py::handle session : sessions)
        all.push_back(one(session));
    return all;
}

/// A number, or text such as "998.4M".
inline double sample_rate_from(const py::handle& value)
{
    return parse_sample_rate_hz(option_text(value));
}

/// Seconds as a number or as text, or a pair of whole seconds and their fraction.
inline radio_time radio_time_from(const py::handle& value)
{
    if (!py::isinstance<py::tuple>(value))
        return radio_time::parse(option_text(value));
    constexpr const char* refusal = "a time in a tuple must be whole seconds and their fraction";
    try {
        const auto [whole_s, fraction_s] = value.cast<std::pair<std::int64_t, double>>();
        if (!std::isfinite(fraction_s))
            throw input_error(refusal);
        return radio_time{whole_s, 0} + fraction_s;
    } catch (const py::cast_error&) {
        throw input_error(refusal);
    }
}

inline expected_frame expected_frame_from(const py::handle& earliest, const py::handle& latest,
                                          const py::handle& sts_key, const py::handle& sts_iv)
{
    return {radio_time_from(earliest), radio_time_from(latest), secret_text(sts_key),
            secret_text(sts_iv)};
}

inline py::bytes bytes_from(const octets& data)
{
    return {reinterpret_cast<const char*>(data.data()), data.size()};
}

inline octets octets_from(const py::bytes& data)
{
    const std::string_view view = data;
    return {view.begin(), view.end()};
}

/// A file name or a message that holds one, which need not be UTF-8.
inline py::object text_from(const std::string& text)
{
    return py::module_::import("os").attr("fsdecode")(py::bytes(text));
}

inline py::list texts_from(const std::vector<std::string>& texts)
{
    py::list all;
    for (const std::string& text : texts)
        all.append(text_from(text));
    return all;
}

struct python_spelling {
    py::object operator()(std::monostate /*null*/) const { return py::none(); }
    py::object operator()(const std::string& text) const { return text_from(text); }
    py::object operator()(const octets& data) const { return bytes_from(data); }
    py::object operator()(const json_text& object) const
    {
        return py::module_::import("json").attr("loads")(object.text);
    }
    py::object operator()(const auto& value) const { return py::cast(value); }
};

inline py::dict dict_from(const std::vector<report_entry>& entries)
{
    py::dict report;
    for (const report_entry& entry : entries) {
        const py::object level =
            entry.group.empty() ? report : report.attr("setdefault")(entry.group, py::dict{});
        level[entry.key.c_str()] = std::visit(python_spelling{}, entry.value);
    }
    return report;
}

template <typename Item>
py::list dicts_from(const std::vector<Item>& items)
{
    py::list all;
    for (const Item& item : items)
        all.append(dict_from(item.entries()));
    return all;
}

void bind_engine(py::module_& module);
void bind_recordings(py::module_& module);
void bind_decoders(py::module_& module);
void bind_ranging(py::module_& module);
void bind_rounds(py::module_& module);
void bind_arrays(py::module_& module);
void bind_conformance(py::module_& module);

} // namespace gr::uwbphy::bindings
