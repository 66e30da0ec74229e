"""What one worker has heard and another needs to know: posts, and Sparkplug's births."""

from collections.abc import Collection
from typing import NamedTuple

from sqlalchemy import Connection, delete, insert, select

from ..model.times import Millis
from .tables import births, relayed_posts
from .turns import take_turn


class Post(NamedTuple):
    device: str
    point: str
    arrival: Millis
    first: Millis
    """With `last`, the own times of the readings that it brought."""
    last: Millis


def note_posts(connection: Connection, device: str, posts: Collection[Post]) -> None:
    take_turn(connection, f"posts of {device}")
    points = relayed_posts.c.point.in_([post.point for post in posts])
    connection.execute(delete(relayed_posts).filter_by(device=device).where(points))
    connection.execute(insert(relayed_posts), [post._asdict() for post in posts])


def posts_since(connection: Connection, time: Millis) -> list[Post]:
    query = select(relayed_posts).where(relayed_posts.c.arrival >= time).order_by(relayed_posts.c.arrival)
    return [Post(*row) for row in connection.execute(query)]


def birth_times(connection: Connection) -> dict[str, Millis]:
    return {row.name: row.saved_at for row in connection.execute(select(births.c.name, births.c.saved_at))}


def birth(connection: Connection, name: str) -> str:
    return connection.execute(select(births.c.content).filter_by(name=name)).scalar_one()


def save_birth(connection: Connection, name: str, saved_at: Millis, content: str) -> None:
    take_turn(connection, "births")
    connection.execute(delete(births).filter_by(name=name))
    connection.execute(insert(births).values(name=name, saved_at=saved_at, content=content))
