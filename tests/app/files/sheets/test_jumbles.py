"""Whatever stands in a sheet, the answer is a request or a refusal, and accounts for every row."""

from datetime import date, datetime, time, timedelta
from random import Random

from app.schemas.imports import Imported
from tests.app.files.sample_files import upload
from tests.app.files.saving import Corrected, Merged, Struck, as_csv, as_ods

HEADERS = (
    "Order,Customer,Qty,Time,Travel,Status,Date,Day,AM/PM,Notes,Rate,Amount,Plus,Finish By,Unit,"
    "Cancelled,Confirmed,After,Address,Location,Travel P,Order Date,Truck,Capacity,Start,End,Shift,"
    "Break,Available,From,To,Minutes,P,02,Max Load,Colour"
)
WORDS = (
    'A,B,P,02,12+,8 + 2 loads,1+x,",ditto,W/C,ASAP,?,-,1:30,07:30,25:00,PM,Total,Total: 9 m3,x,no,'
    "Cancelled,Will call,Done,in shop,Monday,Tue,3 March,31.02.2026,01/01/0001,in yards,m3,yd3,$5,"
    "6:00-4:00,12:00-1:00; 3:00-4:00,Afternoon,1e99,9999-12-31,Gate B,No,Name"
)
CELLS = [*WORDS.split(","), *[None] * 12, 0, 8, 8, 7.5, -1, 1e300, 0.25, 130, True]
CELLS += [time(1, 30), time(9), date(2026, 3, 3), datetime(2026, 3, 2, 4), timedelta(hours=30)]
USUAL = {"Qty": 8, "Time": "09:00", "Capacity": 8, "Travel": 9}
SHEETS = ["Orders", "Trucks", "Travel", "Settings", "Plants", "Mon", "3 March", "Sheet1"]


def jumble(random, with_marks):
    def cell(header, number):
        if random.random() < 0.7:
            return f"A{number}" if header in ("Order", "Truck") else USUAL.get(header)
        value = random.choice(CELLS)
        marked = [Struck(value), Merged(value), Corrected("6", "12")]
        return random.choice(marked) if with_marks and random.random() < 0.2 else value

    rows = []
    for _ in range(random.randint(1, 2)):
        header = random.choice([["Order", "Qty", "Time"]] * 3 + [["Truck", "Capacity"], [None]])
        header = header + random.sample(HEADERS.split(","), random.randint(0, 4))
        rows += [[random.choice(CELLS)]] * random.randint(0, 1) + [header]
        for _ in range(random.randint(0, 4)):
            is_item = random.random() < 0.8
            rows.append([cell(name, len(rows)) for name in header] if is_item else [cell("", 0)])
    return rows


def check(seed):
    random = Random(seed)
    is_csv = random.random() < 0.3
    names = random.sample(SHEETS, 1 if is_csv else random.randint(1, 2))
    sheets = {name: jumble(random, not is_csv) for name in names}
    choices = random.choice(
        [{}] * 4 + [{"date": date(2026, 3, 3)}, {"columns": {"A": "id", "B": "volume", "C": None}}]
    )
    answer = upload(as_csv(sheets) if is_csv else as_ods(sheets), **choices)
    answer.model_dump_json()
    if not isinstance(answer, Imported):
        assert answer.errors, seed
    elif is_csv:
        filled = [n for n, row in enumerate(*sheets.values(), 1) if any(c is not None for c in row)]
        listed = [row.row for table in answer.reading.tables for row in table.rows]
        assert sorted(listed) == filled, seed
    return isinstance(answer, Imported)


def test_a_jumble_is_read_or_refused():
    assert 0 < sum(map(check, range(400))) < 400
