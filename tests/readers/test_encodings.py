"""Small files are the hardest to decode: one name or sex may be all that is not ASCII."""

import pytest

from seimei import InputError, read
from seimei.readers.decoding import decode

PREFECTURES = """北海道 青森県 岩手県 宮城県 秋田県 山形県 福島県 茨城県 栃木県 群馬県 埼玉県 千葉県
東京都 神奈川県 新潟県 富山県 石川県 福井県 山梨県 長野県 岐阜県 静岡県 愛知県 三重県 滋賀県 京都府
大阪府 兵庫県 奈良県 和歌山県 鳥取県 島根県 岡山県 広島県 山口県 徳島県 香川県 愛媛県 高知県 福岡県
佐賀県 長崎県 熊本県 大分県 宮崎県 鹿児島県 沖縄県"""
OTHERS = """男 女 男性 女性 総数 全国 札幌市 仙台市 さいたま市 横浜市 金沢市 名古屋市 堺市 神戸市
那覇市 津市 つくば市 ニセコ町 港区 男鹿市 四日市市"""
EUROPEAN = """Réunion,Île-de-France,Malmö,Côte d’Ivoire,Åland,São Paulo,Zürich,Córdoba,Curaçao,Québec,
Tromsø,Baden-Württemberg,Türkiye,Liège"""
JAPANESE_NAMES, EUROPEAN_NAMES = f"{PREFECTURES} {OTHERS}".split(), EUROPEAN.replace("\n", "").split(",")
ENGLISH, JAPANESE = "area,age,deaths,population", "地域,年齢,死亡数,人口"
KINDS = [
    (ENGLISH, JAPANESE_NAMES, "cp932"),
    (ENGLISH, JAPANESE_NAMES, "utf-8"),
    (JAPANESE, JAPANESE_NAMES, "cp932"),
    (JAPANESE, JAPANESE_NAMES, "euc_jp"),
    (JAPANESE, JAPANESE_NAMES, "utf-8"),
    (ENGLISH, EUROPEAN_NAMES, "cp1252"),
    (ENGLISH, EUROPEAN_NAMES, "utf-8"),
    *(
        (headings, [name], encoding)
        for headings, name in ((ENGLISH, "東京都"), (ENGLISH, "Réunion"), (JAPANESE, "東京都"))
        for encoding in ("utf-16", "utf-16-le", "utf-16-be")
    ),
]


def small_file(headings, name):
    return f"{headings}\r\n{name},0,12,3400\r\n{name},1,3,3500\r\n"


@pytest.mark.parametrize(("headings", "names", "encoding"), KINDS)
def test_a_small_file_is_decoded_without_being_told_its_encoding(headings, names, encoding):
    texts = [small_file(headings, name) for name in names]
    assert [decode(text.encode(encoding))[0] for text in texts] == texts


@pytest.mark.parametrize(
    ("name", "saved_as", "told"),
    [
        ("Łódź", "cp1250", "windows-1250"),
        ("東京都", "euc_jp", "EUC-JP"),
        ("東京都", "iso2022_jp", "iso-2022-jp"),
        ("髙松", "cp932", "Shift_JIS"),
        ("東京都", "utf-8", "cp932"),
        ("Malmö", "utf-8-sig", "cp932"),
    ],
)
def test_the_user_names_the_encoding_of_files_that_do_not_show_their_own(name, saved_as, told):
    assert read(small_file(ENGLISH, name).encode(saved_as), encoding=told)["area"].tolist() == [name] * 2


@pytest.mark.parametrize(
    ("told", "words"),
    [("ascii", "not in ascii"), ("klingon", "no encoding 'klingon'"), ("zip", "no encoding 'zip'")],
)
def test_a_wrong_encoding_is_refused(told, words):
    with pytest.raises(InputError, match=words):
        read(small_file(ENGLISH, "東京都").encode("cp932"), encoding=told)
