"""The wordings are invented, after those that Gueresi, Martuzzi Veronesi and Pettener (1993) describe."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bagdad.coding.dispensations import Dispensation, read_dispensation
from bagdad.errors import UnreadableError

TIES = {
    "terzo e quarto": [(3, 4)],
    "quarto tangente il terzo": [(3, 4)],
    "3 in 4": [(3, 4)],
    "3-4": [(3, 4)],
    "2/2": [(2, 2)],
    "4": [(4, 4)],
    "III e IV grado": [(3, 4)],
    "I e II grado di consanguineità": [(1, 2)],
    "3° e 4° grado di consanguinità": [(3, 4)],
    "secondo grado eguale di consanguineità": [(2, 2)],
    "in quarto grado di consanguineità misto col terzo": [(3, 4)],
    "terzo con quarto grado": [(3, 4)],
    "Dispensati dal terzo grado di consanguineità il 3 maggio 1820, secondo il rito": [(3, 3)],
    "dispensa dalla seconda e terza pubblicazione e dal quarto grado di consanguineità": [(4, 4)],
    "ottenuta la dispensa dall'impedimento di consanguineità in terzo e quarto grado dalla Curia": [(3, 4)],
    "in tertio et quarto consanguinitatis gradu": [(3, 4)],
    "in 3tio et 4to gradu consanguinitatis": [(3, 4)],
    "in quarto gradu tangente tertium": [(3, 4)],
    "super quarto consanguinitatis gradu attingente tertium, nullo alio impedimento detecto": [(3, 4)],
    "obtenta dispensatione super secundo gradu æquali consanguinitatis die 4 Maii": [(2, 2)],
    "in duplici quarto gradu consanguinitatis": [(4, 4), (4, 4)],
    "quarto grado doppio e terzo": [(3, 3), (4, 4), (4, 4)],
    "terzo grado e doppio quarto grado": [(3, 3), (4, 4), (4, 4)],
    "quarto tangente il terzo e quarto grado": [(3, 4), (4, 4)],
    "terzo e quarto grado, e ancora quarto grado": [(3, 4), (4, 4)],
    "2-2 + 3-4": [(2, 2), (3, 4)],
    "2 in 2 + 3 in 4": [(2, 2), (3, 4)],
    "4-4 x 2": [(4, 4), (4, 4)],
    "dal secondo al terzo grado, dispensa del 3/4/1820": [(2, 3)],
    "consanguinei in terzo e quarto come da decreto": [(3, 4)],
    "3-3, 4-4": [(3, 3), (4, 4)],
    "3 in 4 e 4 in 4": [(3, 4), (4, 4)],
    "quarto grado per due linee": [(4, 4), (4, 4)],
    "primi cugini": [(2, 2)],
    "cugini germani, secondo grado di consanguineità": [(2, 2)],
    "secondi cugini e mezzo": [(3, 4)],
    "zio e nipote": [(1, 2)],
    "double first cousins": [(2, 2), (2, 2)],
    "du troisième au quatrième degré de consanguinité": [(3, 4)],
    "tercero con cuarto grado de consanguinidad": [(3, 4)],
}
WITH_AFFINITY = {
    "primo grado di affinità": [],
    "in tertio et quarto affinitatis gradu": [],
    "affinità": [],
    "cognatio spiritualis": [],
    "parentela spirituale": [],
    "terzo grado di consanguineità e secondo di affinità": [(3, 3)],
    "affinità in secondo grado e consanguineità in terzo e quarto": [(3, 4)],
    "in secundo affinitatis et quarto consanguinitatis gradu": [(4, 4)],
    "consanguinitatis in quarto gradu et in secundo gradu affinitatis": [(4, 4)],
    "parentela di affinità in secondo grado": [],
    "affinità in secondo grado, nessuna consanguineità": [],
}
UNREAD = {
    "consanguinei": "no degree",
    "con dispensa": "no degree",
    "sì": "no degree",
    "consanguinei, grado non indicato": "no degree",
    "non si legge": "no degree",
    "dispensa del 3 maggio": "no degree",
    "03-Apr": "no degree",
    "terzo grado?": "doubtful",
    "terzo e [illeggibile] grado di consanguineità": "doubtful",
    "terzo o quarto grado": "choice",
    "quarto grado civile": "civil",
    "terzo grado uterino": "half-blood",
    "quarto grado quadruplo": "more ties",
    "sesto grado di consanguineità": "beyond the fourth",
    "cugini di secondo grado": "cousinship",
    "primo grado": "brother and sister",
    "secondo e terzo e quarto": "paired",
    "terzo grado e quarto grado": "one tie",
    "terzo grado di consanguineità e affinità": "which degrees",
    "primi cugini, terzo grado di consanguineità": "another",
    "dispensa di consanguineità del 4 maggio": "no degree",
    "fatte le pubblicazioni, ottenuta la dispensa apostolica": "no degree",
    "terzo grado di consanguineità e quarto come da decreto": "may or may not",
    "terzo confinante quarto grado": "may or may not",
}


def test_degrees_of_blood_are_read_in_italian_and_latin():
    found = {text: read_dispensation(text) for text in TIES}
    assert {text: list(one.ties) for text, one in found.items()} == TIES
    assert not any(one.affinity for one in found.values())


def test_affinity_is_not_consanguinity():
    found = {text: read_dispensation(text) for text in WITH_AFFINITY}
    assert {text: list(one.ties) for text, one in found.items()} == WITH_AFFINITY
    assert all(one.affinity for one in found.values())


def test_degrees_of_no_stated_kind_are_marked():
    assert read_dispensation("terzo grado").presumed
    assert not read_dispensation("terzo grado di consanguineità").presumed


@pytest.mark.parametrize(
    "text",
    [
        "none",
        "0",
        "senza dispensa",
        "premesse le tre pubblicazioni, non scoperto alcun impedimento",
        "nessuna",
        "nullo consanguinitatis impedimento detecto",
        "dispensa dalla 2a e 3a pubblicazione",
    ],
)
def test_some_words_say_that_there_is_no_kinship(text):
    assert read_dispensation(text) == Dispensation()


@pytest.mark.parametrize(("text", "reason"), UNREAD.items())
def test_what_is_in_doubt_is_not_guessed(text, reason):
    with pytest.raises(UnreadableError, match=reason):
        read_dispensation(text)


@given(st.lists(st.sampled_from(sorted({w for text in (*TIES, *WITH_AFFINITY, *UNREAD) for w in text.split()}))))
def test_any_words_give_possible_ties_or_a_refusal(words):
    try:
        ties = read_dispensation(" ".join(words)).ties
    except UnreadableError:
        ties = ()
    assert all(1 <= a <= b <= 6 and b > 1 for a, b in ties)
