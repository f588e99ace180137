"""Pronunciations in the IPA, X-SAMPA, SAPI and UPS."""

import pytest

from unitcat.language._notation import read_ipa, read_phones
from unitcat.text.dictionary import look_up

# The dictionary has the answer for each of these.
ENGLISH = r"""
ipa | butter | ˈbʌɾə˞
ipa | bird | bɜ˞ːd
ipa | bird | bɜːd
ipa | bird | bɹ̩d
ipa | judge | d͜ʒʌd͡ʒ
ipa | little | [ˈlɪɾɫ̩]
ipa | rhythm | ˈɹʷɪðm̩
ipa | sudden | ˈsʌdᵊn
ipa | cat | kʰæʔt̚
ipa | man | mæ̃ːn
ipa | time | tʰãɪ̯̃m
ipa | play | pl̥eɪ̯
ipa | tenth | tʰɛ̃n̪θ
ipa | boat | bəʊt
ipa | lot | lɒt
ipa | car | kɑː(r)
ipa | car | kɑ˞
ipa | near | nɪəʳ
ipa | square | skweə(r)
ipa | going | ˈɡoɪŋ
ipa | huge | çjuːdʒ
ipa | goose | ɡʉːs
ipa | face | feːs
ipa | apple | ˈʔæpəl
x-sampa | pecan | p@"kA:n
x-sampa | photograph | "foU.t@%gr\{f
x-sampa | button | "bV?n=
x-sampa | butter | "bV4@`
x-sampa | church | t_S3`t_S
x-sampa | thing | TIN
x-sampa | cat | 'k_h{t_}
x-sampa | measure | "mE.Z@r
sapi | hello | h eh - l ow 1
sapi | photograph | f ow 1 - t ax - g r ae f 2
sapi | butter | b ah 1 - t ax r
x-microsoft-sapi | yes | y eh s
ups | about | AX . S1 B AU T
ups | hello | h eh . l o + uh s1
ups | yard | J AA R D
ups | choice | CH OI S
"""


@pytest.mark.parametrize("row", ENGLISH.strip().splitlines())
def test_english(row):
    alphabet, word, text = row.split(" | ")
    assert read_phones(text, alphabet) in look_up(word)


@pytest.mark.parametrize(
    ("text", "phones"),
    [
        ("bɔ̃ˈʒuʁ", "B AO0 N ZH UW1 R"),
        ("ˈɡøːtə", "G ER1 T AH0"),
        ("ˈniɲo", "N IY1 N Y OW0"),
        ("tɾes", "T R EH1 S"),
        ("ʔɪç", "IH1 SH"),
        ("dɔʏ̯tʃ", "D OY1 CH"),
        ("nʲet", "N Y EH1 T"),
        ("ma˨˩˦", "M AA1"),
        ("kaˈfé", "K AA0 F EY1"),
    ],
)
def test_foreign_sounds_go_to_the_nearest_phone(text, phones):
    assert read_ipa(text) == phones


LETTERS = """pbtdʈɖcɟkɡqɢʔmɱnɳɲŋɴʙrʀⱱɾɽɸβfvθðszʃʒʂʐçʝxɣχʁħʕhɦɬɮʋɹɻjɰlɭʎʟʘǀǃǂǁɓɗʄɠʛʍwɥʜʢʡɕʑɺɧ
iyɨʉɯuɪʏʊeøɘɵɤoəɛœɜɞʌɔæɐaɶɑɒɚɝ"""
DIACRITICS = [*"ʰʷʲˠˤⁿˡʼ˞ːˑ˥˦˧˨˩ꜛꜜ↗↘‿|‖.", *map(chr, range(0x300, 0x362))]


def test_every_letter_and_diacritic_of_the_chart_is_read():
    for letter in "".join(LETTERS.split()):
        assert len(read_ipa(f"ˈsɑ.lɑ{letter}.sɑ").split()) > 5
    for mark in DIACRITICS:
        assert read_ipa(f"ˈs{mark}tɑ{mark}p").endswith("P")
