"""What PostgreSQL refuses, whoever asks."""

import pytest
from django.db import IntegrityError, connection, transaction

from assessor.audit.integrity import record_models
from assessor.audit.models import Entry, Payload
from publishing.assessments.models import Approval
from publishing.releases.models import Price


def refused_by_postgres(statement, *values, saying):
    with pytest.raises(IntegrityError, match=saying), transaction.atomic(), connection.cursor() as cursor:
        cursor.execute(statement, values)


def copy_of(row, **changes):
    """An INSERT of this row again, with some columns changed."""
    columns = [field.column for field in row._meta.concrete_fields if not field.primary_key]
    values = ", ".join("%s" if name in changes else f'"{name}"' for name in columns)
    names, table = ", ".join(f'"{name}"' for name in columns), row._meta.db_table
    statement = f"INSERT INTO {table} ({names}) SELECT {values} FROM {table} WHERE id = {row.pk}"
    return statement, *(changes[name] for name in columns if name in changes)


def test_no_record_and_no_trail_entry_can_be_changed_or_removed(desk):
    desk.log()
    desk.publish()
    with connection.cursor() as cursor:
        cursor.execute("SET CONSTRAINTS ALL IMMEDIATE")
    for model in (*record_models(), Entry, Payload):
        table, column = model._meta.db_table, model._meta.concrete_fields[-1].column
        for statement in (
            f'UPDATE {table} SET "{column}" = "{column}"',
            f"DELETE FROM {table}",
            f"TRUNCATE {table} CASCADE",
        ):
            refused_by_postgres(statement, saying="Records only grow")


def test_a_price_is_the_approved_result_figure_for_figure(desk):
    other = desk.add_market("OTHER")
    desk.log("70", market="OTHER")
    draft = desk.submit(other).version.results.get()
    desk.log("80")
    (price,) = desk.publish()
    fresh = {"revision": 2, "position": 99}

    for changes in ({"high": 81}, {"symbol": "OTHER"}, {"result_id": draft.pk}, {"market_id": other.market.pk}):
        refused_by_postgres(*copy_of(price, **fresh | changes), saying="very version that its approval signed")
    unapproved = {
        "result_id": draft.pk,
        "market_id": other.market.pk,
        "symbol": "OTHER",
        "low": 70,
        "high": 70,
        "mean": 70,
    }
    refused_by_postgres(*copy_of(price, **fresh | unapproved), saying="very version")
    refused_by_postgres(*copy_of(price, **fresh), saying="duplicate key")
    assert Price.objects.count() == 1


def test_an_approval_needs_an_uninvolved_supervisor_and_the_versions_digest(desk):
    desk.log()
    desk.publish()
    other = desk.add_market("OTHER")
    desk.log(market="OTHER", by=desk.supervisor)
    version = desk.submit(other, by=desk.supervisor2).version
    right = {"version_id": version.pk, "digest": version.digest, "by_id": desk.outsider.pk}

    for wrong in (
        {"by_id": desk.supervisor.pk},  # entered a deal
        {"by_id": desk.supervisor2.pk},  # submitted it
        {"by_id": desk.editor2.pk},
        {"by_id": desk.admin.pk},
        {"digest": "0" * 64},
    ):
        refused_by_postgres(*copy_of(Approval.objects.get(), **right | wrong), saying="supervisor with no hand in it")


def test_a_submitted_version_takes_no_further_result(desk):
    desk.log()
    result = desk.submit().version.results.get()
    refused_by_postgres(*copy_of(result, symbol="PRACTICE.EXTRA"), saying="takes no more results")
