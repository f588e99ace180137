"""Numbers and signs in other languages. The expected words are model-labelled."""

import random
import warnings

import pytest
from unicode_rbnf import RbnfEngine

from unitcat.text._numbers import _Locale
from unitcat.text.frontend import transcript, utterances

CASES = """
de | vom 3. bis 5. Mai 1984 | vom dritten bis fünften mai neunzehnhundertvierundachtzig
de | am 03.05.2024 um 1 Uhr | am dritten mai zweitausendvierundzwanzig um ein uhr
de | in der 90. Minute zum 3:1 | in der neunzigsten minute zum drei zu eins
de | 0,5 Mio. € und 1 Mrd. Euro | null komma fünf millionen euro und eine milliarde euro
de | 1250 Leute der 1980er | eintausendzweihundertfünfzig leute der neunzehnhundertachtziger
de | 1.000-2.000 m² | eintausend bis zweitausend quadratmeter
de | -5–-2 °C | minus fünf bis minus zwei grad celsius
de | von – 0,1% | von minus null komma eins prozent
de | Berlin – 5 Leute | berlin fünf leute
de | 14.30 bis 16.00 Uhr | vierzehn uhr dreißig bis sechzehn uhr
de | 10 - 4 < 10⁻³ | zehn minus vier kleiner als zehn hoch minus drei
de | Die SPÖ (37.) auf spoe.at | die s p ö siebenunddreißigste auf spoe punkt at
de | 55,17 EUR, USD 5 | fünfundfünfzig euro siebzehn fünf us-dollar
de | 1.1.2000-2.1.2000 | erster januar zweitausend bis zweiter januar zweitausend
ru | было —5 °С | было минус пять градусов цельсия
it | l'8 marzo, 5 mln | l'otto marzo cinque milioni
de | 030-12 | null drei null zwölf
ru | в 1984 году 1500 человек | в одна тысяча девятьсот восемьдесят четвертом году одна тысяча пятьсот человек
ru | 5-го числа 21 % | пятого числа двадцать один процент
ru | 5 с половиной | пять с половиной
es | 3er piso, 21 km, siglo XXI | tercer piso veintiún kilómetros siglo veintiuno
es-MX | $1,250.50 | mil doscientos cincuenta pesos cincuenta
fr | 21 h 05, 12,50 € | vingt-et-une heures cinq douze euros cinquante
fr-BE | 70 | septante
it | il 1° maggio, 30° | il primo maggio trenta gradi
it | 25/12/2025 | venticinque dicembre duemilaventicinque
pt | 1.ª vez, 16 € | primeira vez dezasseis euros
pt-BR | R$ 1.250 às 14h30 | mil duzentos e cinquenta reais às catorze horas e trinta
nl | de 8ste, € 3,99 | de achtste drie euro negenennegentig
sv | 3:e, −1 250,5 km | tredje minus ettusen tvåhundrafemtio komma fem kilometer
cs | 10–12 Kč | deset až dvanáct českých korun
pl | 22 km | dwadzieścia dwa kilometry
tr | -%25, 1990'da | eksi yüzde yirmi beş bin dokuz yüz doksanda
uk | -2 кг | мінус два кілограми
hi | -१,२५,००० | ऋण एक लाख पच्चीस हज़ार
ar | -٣٫٥ | ناقص ثلاثة فاصل خمسة
bg | 2024 г. | две хиляди двайсет и четири г
cmn | 是-5度 | 是 负 五 度
lt | -2,5 | minus 2 koma 5
"""


@pytest.mark.parametrize("case", CASES.strip().splitlines())
def test_numbers_are_read(case):
    language, text, expected = case.split(" | ")
    with warnings.catch_warnings(action="error"):
        assert transcript(text, language=language).text == expected


def test_the_words_of_a_number_share_its_place_in_the_text():
    (sentence,) = utterances("Nur 2,5 km.", language="de")
    assert [word.source.text for word in sentence.words] == ["Nur", *["2,5 km"] * 4]


def test_the_users_lexicon_outranks_the_rules():
    assert transcript("Die A4.", language="de", lexicon={"A4": "aː f ˈiː ɐ"}).text == "die a4"


@pytest.mark.parametrize("language", ["de", "ru", "fr", "tr", "hi", "cmn", "eu"])
def test_no_digit_or_sign_is_lost(language):
    """Changing any one of them changes what is said."""
    chosen = random.Random(language)
    shapes = [
        "-#",
        "#,# %",
        "#.### km",
        "$-#",
        "#-## €",
        "#:#0",
        "≤ #",
        "≠ #",
        "#,0# Mio.",
        "1#0#",
        "(−#.#°C)",
    ]
    for shape in shapes * 2:
        text = "".join(chosen.choice("12345") if c == "#" else c for c in shape)
        others = {text.replace(sign, "") for sign in "-−≤≠%€$"} | {
            text[:k] + "7" + text[k + 1 :] for k, c in enumerate(text) if c.isdigit()
        }
        said = transcript(text, language=language).phones
        assert all(transcript(other, language=language).phones != said for other in others - {text}), text


def test_no_two_numbers_have_the_same_words():
    numbers = {
        a * 10**k + b * 10**j for a in (1, 2, 3) for k in range(8) for j in (0, k // 2) for b in (0, 1)
    }
    for code in {name.split("_")[0] for name in RbnfEngine.get_supported_languages()}:
        locale = _Locale(code)
        assert len({locale.whole(str(n)) for n in numbers}) == len(numbers), code
        if code not in ("zh", "yue", "ja"):  # whose years are read by other means
            years = [1900, 1901, 1910, 2000, 2001, 2010, 2011, 2024]
            assert len({locale.whole(str(n), "numbering-year") for n in years}) == len(years), code


def test_a_programs_negation_is_spoken_and_an_exclamation_is_not(recwarn):
    assert transcript("Wenn !x gilt", language="de").text == "wenn not sign x gilt"
    assert transcript("Dijo !hola!", language="es").text == "dijo hola" and not recwarn
