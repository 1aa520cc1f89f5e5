"""Stores some colours, and finds the warm ones nearest to a given one. Nothing in here knows which store it uses."""

import wit_world
from componentize_py_types import Err
from wit_world.imports import collections, search, types, vectors

COLOURS = {
    "red": ([255, 0, 0], True),
    "orange": ([255, 165, 0], True),
    "gold": ([255, 215, 0], True),
    "teal": ([0, 128, 128], False),
    "magenta": ([255, 0, 255], False),
}


class WitWorld(wit_world.WitWorld):
    def nearest(self, red: int, green: int, blue: int) -> list[str]:
        records = [
            types.VectorRecord(name, types.VectorData_Dense(rgb), [("warm", types.MetadataValue_BooleanVal(warm))])
            for name, (rgb, warm) in COLOURS.items()
        ]
        is_warm = types.FilterCondition("warm", types.FilterOperator.EQ, types.MetadataValue_BooleanVal(True))
        query = search.SearchQuery_Vector(types.VectorData_Dense([red, green, blue]))
        try:
            collections.upsert_collection("colours", None, 3, types.DistanceMetric.EUCLIDEAN, None, None)
            vectors.upsert_vectors("colours", records, None)
            hits = search.search_vectors(
                "colours", query, 2, [types.FilterTerm_Condition(is_warm)], None, None, None, None, None, None
            )
        except Err as error:
            raise Err(str(error.value)) from error
        return [hit.id for hit in hits]
