import pytest

from derive.errors import DeriveError
from derive.notation.decoding import decode, read_text

TEXT = 'title = "Wall – 25 °C"\nh = "20 W/m²·K"\n'


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("mark", ["", "\ufeff"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"])
def test_unicode_reads_the_same_however_it_is_saved(encoding, mark, ending):
    assert decode((mark + TEXT.replace("\n", ending)).encode(encoding)) == TEXT


def test_windows_1252_and_an_empty_file():
    assert decode(TEXT.encode("cp1252")) == TEXT
    assert decode(b"") == ""


@pytest.mark.parametrize(
    ("data", "kind"),
    [
        (b"%PDF-1.7\n", "PDF"),
        (b"\x89PNG\r\n\x1a\n", "PNG"),
        (b"\xff\xd8\xff\xe0", "JPEG"),
        (b"PK\x03\x04....word/document.xml", "Word"),
        (b"PK\x03\x04....", "zip"),
        (b"{\\rtf1\\ansi title}", "RTF"),
        (bytes(range(256)), "binary"),
        (bytes(64), "binary"),
        (TEXT.encode("utf-16")[:-1], "damaged"),
    ],
)
def test_what_is_not_text_is_named(data, kind):
    with pytest.raises(DeriveError, match=kind):
        decode(data)


@pytest.mark.parametrize(
    ("name", "message"),
    [("wal.toml", r"(?s)no such file.*wall\.toml"), ("", "folder"), ("big.toml", "1 MB"), ("big.pdf", "PDF")],
)
def test_a_file_that_cannot_be_read_is_named(tmp_path, name, message):
    (tmp_path / "wall.toml").write_text(TEXT, "utf-16")
    (tmp_path / "big.toml").write_bytes(b"#" * 1_000_001)
    (tmp_path / "big.pdf").write_bytes(b"%PDF-" * 300_000)
    assert read_text(tmp_path / "wall.toml") == TEXT
    with pytest.raises(DeriveError, match=message) as caught:
        read_text(tmp_path / name)
    assert caught.value.file == str(tmp_path / name)


@pytest.mark.parametrize(
    ("encoding", "words"),
    [
        ("cp1251", "Стена печи"),
        ("koi8-r", "Стена"),
        ("cp1253", "Τοίχος"),
        ("cp1250", "Ściana płaska"),
        ("gbk", "平壁导热"),
        ("cp949", "평면벽"),
        ("shift_jis", "平板の熱伝導"),
        *((encoding, "25 °C") for encoding in ("gbk", "cp949", "big5", "shift_jis", "cp437", "cp850", "mac_roman")),
    ],
)
def test_another_code_page_is_refused_by_name_and_never_garbled(encoding, words):
    with pytest.raises(DeriveError, match=r"(?s)line 2: .*encoding.*UTF-8"):
        decode(f'# A wall\r\ntitle = "{words}"\r\n'.encode(encoding))


def test_a_mixture_of_encodings_is_refused():
    with pytest.raises(DeriveError, match="mixture"):
        decode("25 °C\n".encode() + "30 °C\n".encode("cp1252"))


@pytest.mark.parametrize(
    "words",
    ["Größe", "créée à l’été", "¿Cuál? ¡Él sí!", "condução", "jäähdytys", "Þórður", "“½°”", "5 W/m³K, 2 µm, «É»"],
)
def test_western_text_is_never_taken_for_another_code_page(words):
    assert decode(words.encode("cp1252")) == words


def test_colours_from_a_terminal_are_dropped():
    assert decode(b"\x1b[1;32mT(0)\x1b[0m = 5\x1b[K\n") == "T(0) = 5\n"
