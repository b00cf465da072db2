import http.client
import re
from pathlib import Path

import pytest
import servers
from consumer import assert_sanitizes, run
from project import BUILD, UPLOAD, program


@pytest.fixture(scope="module")
def packages(tmp_path_factory):
    """Each package's file by its name. It is unpacked beside it."""
    folder = tmp_path_factory.mktemp("deb")
    run("cpack", "--config", BUILD / "CPackConfig.cmake", "-B", folder)
    for deb in folder.glob("*.deb"):
        run("dpkg-deb", "-x", deb, unpacked(deb))
    return {deb.name.split("_")[0]: deb for deb in folder.glob("*.deb")}


def unpacked(deb):
    return deb.with_suffix("")


def files(folder):
    return [path for path in folder.rglob("*") if not path.is_dir()]


def depends(deb):
    field = run("dpkg-deb", "-f", deb, "Depends")
    return {each.split()[0] for each in field.split(",")}


def test_the_program_runs_from_its_package(packages):
    usr = unpacked(packages["bmpsan"]) / "usr"
    assert_sanitizes(usr / "bin/bmpsan", "sanitize", "-", "-")
    assert (usr / "share/man/man1/bmpsan.1.gz").exists()
    assert (usr / "share/zsh/vendor-completions/_bmpsan").exists()


def test_the_server_runs_from_its_package_as_its_unit_says(packages, tmp_path):
    usr = unpacked(packages["bmpsan-server"]) / "usr"
    unit = (usr / "lib/systemd/system/bmpsan-server@.service").read_text()
    port = servers.free_port()
    line = re.search(r"^ExecStart=(.*) \$OPTIONS$", unit, re.MULTILINE)[1]
    command = ["env", f"PATH={usr}/bin",
               *line.replace("%i", str(port)).split()]
    with servers.running(command, port, tmp_path / "log"):
        client = http.client.HTTPConnection("127.0.0.1", port, timeout=60)
        client.request("POST", "/v1/sanitize", UPLOAD.read_bytes())
        clean = client.getresponse().read()
        client.close()
    assert clean == program("sanitize", "--preset=documents", UPLOAD,
                            "-").stdout


def test_the_icap_module_runs_from_its_package(packages, tmp_path):
    # It lies where c-icap's own services do.
    services = Path(re.search(r"/usr/(.*)/srv_echo.so",
                              run("dpkg", "-L", "c-icap"))[1])
    (tmp_path / "c_icap").symlink_to(
        unpacked(packages["bmpsan-icap"]) / "usr" / services)
    (tmp_path / "bin").symlink_to(unpacked(packages["bmpsan"]) / "usr/bin")
    with servers.c_icap(tmp_path, tmp_path) as port:
        run("c-icap-client", "-i", "127.0.0.1", "-p", str(port), "-s",
            "bmpsan", "-f", UPLOAD, "-o", tmp_path / "clean")
    assert (tmp_path / "clean").read_bytes() == program(
        "sanitize", UPLOAD, "-").stdout
    assert {"bmpsan", "c-icap"} <= depends(packages["bmpsan-icap"])


def test_each_installed_file_is_in_one_package(packages, prefix):
    packed = [path.name.removesuffix(".gz") for deb in packages.values()
              for path in files(unpacked(deb))]
    assert sorted(packed) == sorted(path.name for path in files(prefix))
    assert not [name for name in packages if "unspecified" in name.lower()]


def sonames_loaded(deb):
    return {soname for path in files(unpacked(deb))
            if not path.is_symlink() and path.read_bytes()[:4] == b"\x7fELF"
            for soname in re.findall(r"NEEDED.*\[(.*)\]",
                                     run("readelf", "-d", path))}


def test_each_depends_on_the_libraries_that_it_loads(packages):
    for name in packages.keys() - {"libbmpsan-dev"}:
        loaded = sonames_loaded(packages[name])
        provided = run("dpkg", "-L", *depends(packages[name]) - set(packages))
        assert loaded and loaded <= set(re.findall("[^/\n]+", provided)), name


def test_only_the_headers_bring_other_headers(packages):
    for name, deb in packages.items():
        headers = [each for each in depends(deb) if each.endswith("-dev")]
        assert bool(headers) == (name == "libbmpsan-dev")
    assert {"libbmpsan1", "libabsl-dev"} <= depends(packages["libbmpsan-dev"])


def test_apt_can_meet_the_dependencies(packages):
    plan = run("apt-get", "--simulate", "--reinstall", "install",
               *packages.values())
    assert set(packages) <= set(re.findall(r"^Inst (\S+)", plan, re.MULTILINE))
