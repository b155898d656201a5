"""Writes tables with deltalake and pyiceberg, and prints what those libraries read back from each."""

import json
import os
import sys
from datetime import date
from pathlib import Path

import pyarrow as pa
from deltalake import DeltaTable, write_deltalake
from pyiceberg.catalog.sql import SqlCatalog
from pyiceberg.transforms import MonthTransform
from pyiceberg.types import StringType

root = Path(sys.argv[1])


def orders(start, end, **more):
    rows = [
        {
            "n": n,
            "day": date(2026, 3, 1 + n % 2),
            "region": ["north/east", "a b%20c", None][n % 3],
            "legacy": n,
            "box": {"size": n, "colour": "red"},
            "items": [{"sku": "tea"}],
            **more,
        }
        for n in range(start, end)
    ]
    return pa.Table.from_pylist(rows)


def summary(table):
    flat = table.flatten()
    return {
        "records": table.num_rows,
        "columns": sorted(table.column_names),
        "present": {name: len(flat[name]) - flat[name].null_count for name in flat.column_names},
        "regions": sorted(set(table["region"].drop_null().to_pylist())),
    }


def delta(name, clean_up):
    path = str(root / "lake" / name)
    configuration = {"delta.logRetentionDuration": "interval 0 seconds"}
    write_deltalake(path, orders(0, 30), partition_by=["day", "region"], configuration=configuration)
    DeltaTable(path).delete("n < 7")
    write_deltalake(path, orders(30, 40, added="yes"), mode="append", schema_mode="merge")
    if clean_up:
        DeltaTable(path).create_checkpoint()
        DeltaTable(path).cleanup_metadata()
        DeltaTable(path).delete("n > 36")
    return summary(DeltaTable(path).to_pyarrow_table())


def iceberg(version):
    name = f"iceberg_v{version}"
    catalog = SqlCatalog(name, uri="sqlite:///:memory:", warehouse=root.as_uri())
    catalog.create_namespace("db")
    location = root / "written" / name
    properties = {"format-version": str(version)}
    table = catalog.create_table("db.t", orders(0, 3).schema, location=location.as_uri(), properties=properties)
    table.append(orders(0, 15))
    with table.update_spec() as spec:
        spec.add_identity("region").add_field("day", MonthTransform(), "month")
    table.append(orders(15, 30))
    table.delete("n < 7")
    with table.update_schema() as schema:
        schema.rename_column("n", "number").rename_column("box.size", "volume").delete_column("legacy")
    with table.update_schema() as schema:
        schema.add_column("legacy", StringType())
    read = summary(table.scan().to_arrow())
    # Its metadata still names the old place.
    location.rename(root / "lake" / name)
    return read


tables = {"delta": delta("delta", False), "delta_cleaned": delta("delta_cleaned", True)}
print(json.dumps({**tables, "iceberg_v1": iceberg(1), "iceberg_v2": iceberg(2)}), flush=True)
# deltalake's threads can abort an ordinary exit.
os._exit(0)
