"""The commands by task, the first step first. Each is given by an example, whose first word is its name."""

# Headings, each with its examples.
Sections = dict[str, list[str]]

_BAGDAD: Sections = {
    "Start": [
        "demo",
        "serve",
        "status",
    ],
    "Bring data in": [
        'import burials.xlsx --place "San Vito" --event burials',
        'enter "San Vito/burials"',
        "scheme list",
    ],
    "Check it": [
        "check --review",
        "findings san-vito",
        'accept 12 --reason "so in the register"',
        "gap list san-vito",
        "dates list san-vito",
        "report san-vito -o report.html",
    ],
    "Get results": [
        "analyse reconstruct san-vito --plot history.png",
        "export san-vito/burials --by year,sex -o burials.xlsx",
        "catalogue search --event burials --from 1780 --to 1790",
    ],
    "Correct it": [
        "records list san-vito/burials --from 1724 --to 1724",
        "counts list san-vito/baptisms",
        "history",
        "undo",
        "reread san-vito/burials --year-start florentine",
        "redact san-vito/burials note",
    ],
    "Look after the bank": [
        "backup backup.db",
        "doctor",
        "upgrade",
        "copy postgresql://user@host/parishes",
        "init",
    ],
}

_ANALYSE: Sections = {
    "Start here": [
        "reconstruct san-vito --plot history.png",
        "indicators san-vito --period 20",
    ],
    "Crises, seasons and stated ages": [
        "crises san-vito --plot crises.png",
        "seasonality san-vito --plot seasons.png",
        "heaping san-vito/burials",
        "lags san-vito/burials san-vito/indicator/wheat",
    ],
    "Mortality": [
        "life-table san-vito --from 1800 --to 1849",
        "crude-rates san-vito --split-at 10",
        "decompose san-vito adria",
        "standard-table san-vito adria belluno",
        "brass san-vito",
        "model-table --family south --e0 30",
    ],
    "Population and fertility": [
        "inverse-projection san-vito --family south",
        "stable san-vito --from 1820 --to 1899",
        "own-children san-vito/population --e0 35",
        "own-children-factors --family west --e0 35",
    ],
    "Marriages and surnames": [
        "endogamy san-vito --period 25",
        "consanguinity san-vito --period 25",
        "isonymy san-vito --period 25",
        "affinity san-vito adria belluno --plot map.png",
        "surnames variants san-vito",
        "marriage-cohort san-vito --from 1820 --to 1869",
    ],
    "Regions": [
        "sample-plan umbria --cv 0.05 -o plan.csv",
        "regional-total umbria --design plan.csv",
    ],
}

_CATALOGUE: Sections = {
    "Find data": [
        "search --event burials --from 1780 --to 1790",
        "show san-vito/burials",
    ],
    "Describe it on cards": [
        'add place "name=San Vito" diocese=Belluno',
        "edit place san-vito province=Belluno",
        "delete place san-vito",
        "link san-vito/burials vito-1",
        "unlink san-vito/burials vito-1",
    ],
    "Share the cards": [
        "export cards.toml",
        "import cards.toml",
        "publish site",
    ],
}

# By the words that lead to each list.
CONTENTS: dict[str, Sections] = {
    "": _BAGDAD,
    "analyse": _ANALYSE,
    "analyse surnames": {
        "Commands": [
            "variants san-vito",
            'merge "Dalla Serra" --into Dallaserra',
            "merges",
        ]
    },
    "catalogue": _CATALOGUE,
    "counts": {
        "Commands": [
            "list san-vito/baptisms",
            "edit 17 count=31",
            "delete 17",
        ]
    },
    "dates": {
        "Commands": [
            "list san-vito",
            "accept 12",
        ]
    },
    "gap": {
        "See them": [
            "list san-vito",
            "show san-vito/burials --at 1775-01",
        ],
        "Settle them": [
            "confirm san-vito/burials --at 1775-01 --reason lost",
            "dismiss san-vito/burials --at 1775-01",
            "move san-vito/burials 1774-11 1775-06 --at 1775-01",
            "declare san-vito/burials 1630-06 1630-08",
        ],
    },
    "records": {
        "Commands": [
            "list san-vito/burials --from 1724 --to 1724",
            "edit 17 age=50 sex=f",
            "delete 17",
        ]
    },
    "scheme": {
        "Commands": [
            "list",
            "show burials",
            "template burials -o burials.xlsx",
            "new short --event burials --variables date,sex,age",
            "apply short san-vito/burials",
        ]
    },
}
