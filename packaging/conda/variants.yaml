# What conda-forge built GNU Radio 3.10.12 with. Choose another Python with --variant python=3.12.
c_compiler_version: ["14"]
cxx_compiler_version: ["14"]
c_stdlib: [sysroot]
c_stdlib_version: ["2.17"]
python: ["3.10"]
