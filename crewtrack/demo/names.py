"""Made-up names, some in Devanagari as lobbies often have them."""

from collections.abc import Iterator
from itertools import product
from random import Random

_LATIN = (
    "Ajay Anil Arjun Deepak Farhan Gopal Harpreet Imran Joseph Kavita Manoj Meena Naveen Pooja Rakesh Sunita",
    "Ahirwar Ansari Chouhan Dubey Gill Joshi Kushwaha Malviya Nair Patel Rathore Sahu Thomas Verma Yadav",
)
_DEVANAGARI = (
    "अशोक कृष्ण गीता जितेन्द्र प्रदीप राजेन्द्र लक्ष्मी विक्रम श्रद्धा सुरेश",
    "उपाध्याय चतुर्वेदी त्रिपाठी द्विवेदी मिश्रा मीणा विश्वकर्मा शर्मा श्रीवास्तव",
)


def made_up_names(rng: Random) -> Iterator[str]:
    """An endless supply of made-up names. Every name comes once before any is repeated."""
    names = [
        " ".join(parts)
        for given, family in (_LATIN, _DEVANAGARI)
        for parts in product(given.split(), family.split())
    ]
    while True:
        rng.shuffle(names)
        yield from names
