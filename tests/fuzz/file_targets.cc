// Recordings and captures.
#include "dsp/conversion.h"
#include "io/existing_file.h"
#include "io/link_layers.h"
#include "io/unpack/unpackers.h"
#include "targets.h"
#include <gnuradio/uwbphy/io/pcap_reader.h>
#include <gnuradio/uwbphy/io/recording.h>
#include <gnuradio/uwbphy/io/recording_text.h>

#include <archive.h>
#include <archive_entry.h>
#include <matio.h>
#include <nlohmann/json.hpp>

#include <array>

namespace gr::uwbphy::fuzz {
namespace {

std::vector<std::byte> read_to_end(sample_source& source)
{
    std::vector<std::byte> all;
    while (!source.ended()) {
        const sample_view piece = source.read();
        std::vector<sample> floats(piece.size());
        dsp::to_floats(piece, floats.data());
        all.insert(all.end(), piece.bytes.begin(), piece.bytes.end());
    }
    return all;
}

/// The first byte chooses what the user says.
recording_hints chosen_hints(chooser& choose)
{
    const std::size_t choice = choose.below(256);
    constexpr std::array selections{"", "0", "1", "0,1", "1,0", "CH2", "a:1", "I,Q"};
    constexpr std::array formats{"", "ri16", "cf32", "cu8"};
    return {choice % 2 == 0 ? std::nullopt : std::optional{998.4e6}, formats.at(choice / 16 % 4), 0,
            selections.at(choice / 2 % 8)};
}

bool read_recording(const std::string& path, const recording_hints& hints)
{
    recording file{path, hints};
    const recording_info& info = file.info();
    static_cast<void>(text_of(info));
    static_cast<void>(file.known_times());
    const std::vector<std::byte> whole = read_to_end(file);
    require(file.position() == info.samples, "a recording has as many samples as it says");
    const std::int64_t middle = *info.samples / 2;
    const std::vector<std::byte> rest = read_to_end(*file.reopened_at(middle));
    require(std::equal(rest.begin(), rest.end(),
                       whole.begin() + middle * static_cast<int>(info.format.sample_bytes()),
                       whole.end()),
            "a recording reads the same from its middle");
    return true;
}

bool read_container(const char* name, input data)
{
    chooser choose{data};
    const recording_hints hints = chosen_hints(choose);
    return read_recording(scratch_file(name, as_text(choose.rest())), hints);
}

bool read_sigmf(input data)
{
    std::string samples(1000, '\0');
    for (std::size_t n = 0; n < samples.size(); ++n)
        samples[n] = static_cast<char>(n * n / 7);
    scratch_file("a.sigmf-data", samples);
    return read_container("a.sigmf-meta", data);
}

/// In this process, so that the fuzzer sees what it covers.
bool walk_archive(input data)
{
    chooser choose{data};
    const char* name = choose.among({"", "a", "b/a"});
    const std::string path = scratch_file("a.sigmf", as_text(choose.rest()));
    const temporary_file unpacked;
    const nlohmann::json answer = unpacking::unpack_archive(path, name, unpacked);
    require(answer.contains("stated") || answer.at("meta_at").get<std::int64_t>() +
                                                 answer.at("meta_bytes").get<std::int64_t>() <=
                                             unpacked.size(),
            "the metadata is unpacked");
    return true;
}

/// The input is the XML file, since a changed tar header would only fail its checksum.
bool read_iq_tar(input data)
{
    chooser choose{data};
    const recording_hints hints = chosen_hints(choose);
    static_cast<void>(unpacking::describe_iq_tar(as_text(choose.rest()))); // for the coverage
    const std::string path = scratch_file("a.iq.tar", "");
    const std::shared_ptr<archive> tar{::archive_write_new(), ::archive_write_free};
    ::archive_write_set_format_ustar(tar.get());
    ::archive_write_open_filename(tar.get(), path.c_str());
    const std::string samples(96, '\x3e');
    for (const auto& [name, bytes] :
         {std::pair{"a.xml", as_text(choose.rest())}, {"a.bin", samples}}) {
        const std::shared_ptr<archive_entry> entry{::archive_entry_new(), ::archive_entry_free};
        ::archive_entry_set_pathname(entry.get(), name);
        ::archive_entry_set_filetype(entry.get(), AE_IFREG);
        ::archive_entry_set_size(entry.get(), std::ssize(bytes));
        ::archive_write_header(tar.get(), entry.get());
        ::archive_write_data(tar.get(), bytes.data(), bytes.size());
    }
    ::archive_write_close(tar.get());
    return read_recording(path, hints);
}

matvar_t* chosen_variable(chooser& choose, const char* name, int depth)
{
    const auto chosen_name = [&] {
        return choose.among({"x", "I", "Q", "fs", "t", "XInc", "fc", "Data", "s"});
    };
    name = name != nullptr ? name : chosen_name();
    if (depth < 2 && choose.below(8) == 7) {
        std::array<std::size_t, 2> one{1, 1};
        std::array fields{"Data", choose.among({"XInc", "fs", "t"})};
        matvar_t* holder = ::Mat_VarCreateStruct(name, 2, one.data(), fields.data(), fields.size());
        for (const char* field : fields)
            ::Mat_VarSetStructFieldByName(holder, field, 0,
                                          chosen_variable(choose, field, depth + 1));
        return holder;
    }
    using number_class = std::pair<matio_classes, matio_types>;
    const number_class stored = choose.among<number_class>({{MAT_C_DOUBLE, MAT_T_DOUBLE},
                                                            {MAT_C_SINGLE, MAT_T_SINGLE},
                                                            {MAT_C_INT8, MAT_T_INT8},
                                                            {MAT_C_UINT16, MAT_T_UINT16},
                                                            {MAT_C_INT32, MAT_T_INT32},
                                                            {MAT_C_INT64, MAT_T_INT64}});
    std::array<std::size_t, 3> sides{choose.among<std::size_t>({20, 1, 2, 3, 0}),
                                     choose.among<std::size_t>({1, 20, 2, 3}), 2};
    const bool is_complex = choose.below(4) == 3 && sides[0] > 0; // or Matio cannot free it
    std::vector<std::uint8_t> values(sides[0] * sides[1] * sides[2] * sizeof(double) + 8, 0x3e);
    const input first = choose.bytes(8);
    std::copy(first.begin(), first.end(), values.begin());
    mat_complex_split_t parts{values.data(), values.data()};
    return ::Mat_VarCreate(name, stored.first, stored.second, choose.below(8) == 7 ? 3 : 2,
                           sides.data(), is_complex ? static_cast<void*>(&parts) : values.data(),
                           is_complex ? MAT_F_COMPLEX : 0);
}

/// Whole files with any variables. Damaged ones would crash Matio, and need the target `mat`.
bool choose_mat_variables(input data)
{
    chooser choose{data};
    const char* wanted = choose.among({"", "x", "I,Q", "x.Data", "t", ",", "x,x,x"});
    const std::string path = scratch_file("whole.mat", "");
    mat_t* file = ::Mat_CreateVer(path.c_str(), nullptr, MAT_FT_MAT5);
    for (std::size_t left = 1 + choose.below(5); left > 0; --left) {
        matvar_t* variable = chosen_variable(choose, nullptr, 0);
        ::Mat_VarWrite(file, variable, choose.among({MAT_COMPRESSION_NONE, MAT_COMPRESSION_ZLIB}));
        ::Mat_VarFree(variable);
    }
    ::Mat_Close(file);
    const temporary_file unpacked;
    const nlohmann::json answer = unpacking::unpack_mat(path, wanted, unpacked);
    const sample_format format = sample_format::parse(answer.at("format").get<std::string>());
    require(answer.at("rows").get<std::size_t>() * answer.at("columns").get<std::size_t>() *
                    format.sample_bytes() ==
                static_cast<std::size_t>(unpacked.size()),
            "the whole variable is unpacked");
    return true;
}

bool read_capture(input data)
{
    const std::string path = scratch_file("a.pcap", as_text(data));
    static_cast<void>(pcap_reader::recognises(path));
    pcap_reader reader{path};
    bool has_frame = false;
    while (reader.next())
        has_frame = true;
    static_cast<void>(reader.warnings());
    return has_frame;
}

bool unwrap_link_layer(input data)
{
    using namespace link_layers;
    chooser choose{data};
    const int type = choose.among(
        {with_fcs, ethernet, linux_cooked, user0, non_ask_phy, without_fcs, linux_cooked_2, tap});
    const std::size_t missing = choose.below(8);
    const unwrapped found = unwrap(type, choose.rest(), missing);
    require(!found.frame || found.frame->payload.size() <= choose.rest().size(),
            "a frame lies within its packet");
    return found.frame.has_value();
}

/// A file that an output of any kind is about to replace.
bool examine_old_file(input data)
{
    chooser choose{data};
    const char* name = choose.among({"old", "old.sigmf-meta", "old.ci16", "old.svg"});
    const std::string path = scratch_file(name, as_text(choose.rest()));
    bool is_known = false;
    for (int kind = 0; kind <= static_cast<int>(file_kind::updated_profile); ++kind)
        is_known |= examine_file(path, static_cast<file_kind>(kind)) != file_finding::other_kind;
    return is_known;
}

} // namespace

std::vector<target> file_targets()
{
    return {{"sigmf", read_sigmf},
            {"archive", walk_archive},
            {"raw", [](input data) { return read_container("a.ci16", data); }},
            {"npy", [](input data) { return read_container("a.npy", data); }},
            {"wav", [](input data) { return read_container("a.wav", data); }},
            {"csv", [](input data) { return read_container("a.csv", data); }},
            {"wv", [](input data) { return read_container("a.wv", data); }},
            {"iq_tar", read_iq_tar},
            {"file_meta", [](input data) { return read_container("a.dat", data); }},
            {"mat", [](input data) { return read_container("a.mat", data); }},
            {"mat_variables", choose_mat_variables},
            {"capture", read_capture},
            {"link_layers", unwrap_link_layer},
            {"old_file", examine_old_file}};
}

} // namespace gr::uwbphy::fuzz
