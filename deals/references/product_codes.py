"""The exchanges' product codes that this desk reads: those shipped, and its own."""

from typing import Any

from django.db import IntegrityError
from django.forms import model_to_dict
from pydantic import ValidationError

from assessor.audit import trail
from assessor.audit.trail import action
from assessor.people.models import User
from assessor.refusals import Invalid
from deals.references.access import require_keyer
from deals.references.exchanges import products
from deals.references.exchanges.products import Product
from deals.references.models import ExchangeProduct
from deals.references.series import units


def in_force() -> dict[Product, int | None]:
    """Each with the id of its row, if it is the desk's own."""
    own = {_product(row): row.pk for row in ExchangeProduct.objects.order_by("pk")}
    return {product: own.get(product) for product in products.with_shipped(own)}


@action
def add_product(*, by: User, **details: Any) -> ExchangeProduct:
    """`details` are the fields of a `Product`."""
    require_keyer(by)
    try:
        product = Product(**details)
    except ValidationError as error:
        raise Invalid(**products.causes(error)) from None
    if problems := product.problems(units()):
        raise Invalid(**problems)
    try:
        row = ExchangeProduct.objects.create(**product.model_dump())
    except IntegrityError:
        raise Invalid(family=f"{product.family} has a code for {product.exchange} already. Remove it first.") from None
    trail.enter("product.added", f"Had {row} fill {row.family}", by=by, after=product.model_dump())
    return row


@action
def remove_product(row: ExchangeProduct, *, by: User) -> None:
    """Prices that it has brought in stay."""
    require_keyer(by)
    trail.enter("product.removed", f"Stopped {row} filling {row.family}", by=by, before=_product(row).model_dump())
    row.delete()


def _product(row: ExchangeProduct) -> Product:
    return Product(**model_to_dict(row, exclude=["id"]))
