"""SSML's say-as: every kind and format that the W3C's note, Polly, Google and Azure define."""

import datetime

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from test_text_ssml import read_ssml

from unitcat.errors import UnitcatWarning
from unitcat.text.normalize import normalize

pytestmark = pytest.mark.filterwarnings("error")

# A kind, with any format and detail; the text; its words.
CASES = """
characters | a-1? | a dash one question mark
spell-out | Zoë, 2 | z o e comma two
verbatim | (x) | left parenthesis x right parenthesis
characters glyphs | aB | a capital b
characters characters 2 | abcd | a b, c d
digits | 1,024 | one zero two four
digits | 3.14 | three point one four
digits | 12-34 56 | one two, three four, five six
number_digit | 907 | nine zero seven
number digits | 42 | four two
alphanumeric spell | AB-12 | a b, one two
cardinal | -1,500.25 | minus one thousand five hundred point two five
cardinal | 007 | seven
cardinal | .5 | point five
cardinal | 12 000 | twelve thousand
cardinal , . | 1.234,5 | one thousand two hundred thirty four point five
cardinal | MCMXC | one thousand nine hundred ninety
cardinal | I am 1999 | i am one thousand nine hundred ninety nine
cardinal | Rocky IV | rocky four
number | 2025550173 | two billion twenty five million five hundred fifty thousand one hundred seventy three
cardinal | 1999. | one thousand nine hundred ninety nine.
ordinal | VIII | eighth
ordinal | xlii | forty second
ordinal | 22ND | twenty second
ordinal | 1,000 | one thousandth
number ordinal | 3 | third
fraction | 3/20 | three twentieths
fraction | 4+1/2 | four and a half
fraction | 2¾ | two and three quarters
fraction | 1 1/8 | one and an eighth
fraction | -11/3 | minus eleven thirds
fraction | 7/1000 | seven thousandths
fraction | 5/123 | five over one hundred twenty three
unit | 12 foot | twelve feet
unit | 1 meters | one meter
unit | 1meter | one meter
unit | 3/4inch | three quarters of an inch
unit | 2+1/2cup | two and a half cups
unit | 5 in | five inches
unit | 1 kg | one kilogram
unit | 60 mph | sixty miles per hour
unit | 90 km/h | ninety kilometers per hour
unit | -4 °C | minus four degrees celsius
unit | 2.5 m | two point five meters
unit | 3 kg of rice | three kilograms of rice
unit | 1 glass | one glass
unit | 5 kilowatt hour | five kilowatt hours
unit | 5 kilometre per hour | five kilometres per hour
unit | 50% | fifty percent
date | 20240229 | february twenty ninth twenty twenty four
date | 12251999 | december twenty fifth nineteen ninety nine
date | ????1105 | november fifth
date | 1987???? | nineteen eighty seven
date | 198706?? | june nineteen eighty seven
date | 10-12-2016 | october twelfth twenty sixteen
date | 25.12.2016 | december twenty fifth twenty sixteen
date | 3/4 | march fourth
date | 1776 | seventeen seventy six
date | 4th of July, 1776 | july fourth seventeen seventy six
date | Sept. 2001 | september two thousand one
date yyyymmdd | 19990102 | january second nineteen ninety nine
date yyyymmdd 1 | 1999-01-02 | the second of january nineteen ninety nine
date ddmmyy | 010205 | february first oh five
date mdy | 01021999 | january second nineteen ninety nine
date mdy | 1/2/00 | january second two thousand
date dmy 2 | 1-Feb-1999 | february first nineteen ninety nine
date ydm | 1999.1.2 | february first nineteen ninety nine
date md | 0704 | july fourth
date dm | 7/4 | april seventh
date ym | 199904 | april nineteen ninety nine
date d | 21 | twenty first
date m | 11 | november
date y | 1905 | nineteen oh five
time hms12 | 4:00am | four a m
time hms12 | 4:00 | four o'clock
time hms12 | 9.05 P.M. | nine oh five p m.
time hms12 | 7 PM | seven p m
time hms24 | 1800 | eighteen hundred
time hms24 | 06:15:09 | six fifteen and nine seconds
time hms24 2 | 00:30 | twelve thirty a m
time hms12 1 | 2:30pm | fourteen thirty
time hmZ | 10:30 EST | ten thirty e s t
time | 3'07" | three minutes and seven seconds
duration | 02:10:01 | two hours ten minutes and one second
duration h:m | 6:45 | six hours and forty five minutes
duration ms | 03:20 | three minutes and twenty seconds
duration m:s:ms | 1:02:300 | one minute two seconds and three hundred milliseconds
duration mm:ss | 00:02.5 | two point five seconds
duration | PT1H5M | one hour and five minutes
telephone | *69 | star six nine
telephone | 123# | one two three, pound
telephone | 2025550173 | two zero two, five five five, zero one seven three
telephone | 5550173x12 | five five five, zero one seven three, extension one two
telephone 44 | +44 (20) 79 ext. 5 | plus four four, two zero, seven nine, extension five
telephone | 1-800-FLOWERS | one, eight zero zero, flowers
currency | $7.05 | seven dollars and five cents
currency | 12.5 USD | twelve dollars and fifty cents
currency | CHF10 | ten swiss francs
address | 88th CT SW, Salem, OR | eighty eighth court southwest, salem, oregon
address | 1420 N. Elm St., Apt. E | fourteen twenty north elm street, apartment e
address | 5 St. John Dr, Avon, CT 06001 | five saint john drive, avon, connecticut zero six zero zero one
name | ED | ed
"""


def said(kind, text):
    pairs = zip(("interpret-as", "format", "detail"), kind.split(), strict=False)
    attributes = " ".join(f'{name}="{value}"' for name, value in pairs)
    return " ".join(t.text + t.mark for t in read_ssml([f"<say-as {attributes}> {text} </say-as>"]))


@pytest.mark.parametrize(("kind", "text", "words"), [row.split(" | ") for row in CASES.strip().splitlines()])
def test_readings(kind, text, words):
    assert said(kind, text) == words


@pytest.mark.parametrize(
    ("kind", "text"),
    [("date md", "2/30"), ("date ymd", "123"), ("time", "99:00"), ("fraction", "2"), ("duration", "long")],
)
def test_text_of_another_kind_is_named_and_read_as_usual(kind, text):
    with pytest.warns(UnitcatWarning, match="does not fit"):
        assert said(kind, text) == " ".join(t.text + t.mark for t in normalize(text))


def test_a_british_date_has_its_day_first():
    document = '<speak xml:lang="en-GB"><say-as interpret-as="date">3/4/2010</say-as></speak>'
    assert [token.text for token in read_ssml([document])][:2] == ["april", "third"]


@settings(max_examples=100, derandomize=True, deadline=None, database=None)
@given(
    st.dates(datetime.date(1100, 1, 1), datetime.date(2099, 12, 31)),
    st.permutations("dmY"),
    st.sampled_from(["", "-", "/", ".", " "]),
)
def test_a_date_is_read_alike_in_every_format(day, order, separator):
    text = day.strftime(separator.join(f"%{field}" for field in order))
    expected = " ".join(token.text for token in normalize(f"{day:%B} {day.day}, {day.year}"))
    assert said(f"date {''.join(order)}", text) == expected
