"""Milvus's REST v2 routes over Milvus Lite, which has no binary vectors: those are kept as text and compared here."""

import base64
import json
import logging
import sys

from front import serve
from milvus_lite.adapter.grpc.server import start_server_in_thread
from pymilvus import DataType, MilvusClient

PORT, FOLDER, TOKEN = sys.argv[1:]
TYPES = {
    "VarChar": DataType.VARCHAR,
    "Int64": DataType.INT64,
    "JSON": DataType.JSON,
    "FloatVector": DataType.FLOAT_VECTOR,
    "SparseFloatVector": DataType.SPARSE_FLOAT_VECTOR,
}
logging.disable()
_server, _db, engine_port = start_server_in_thread(FOLDER, host="127.0.0.1")
client = MilvusClient(f"http://127.0.0.1:{engine_port}")
requests = {}


def pairs(mapping):
    return [{"key": key, "value": str(value)} for key, value in mapping.items()]


def create(name, body):
    schema = client.create_schema(enable_dynamic_field=body["schema"].get("enableDynamicField", False))
    indexes = client.prepare_index_params()
    types = {field["fieldName"]: field["dataType"] for field in body["schema"]["fields"]}
    for field in body["schema"]["fields"]:
        if field["dataType"] == "BinaryVector":
            schema.add_field(field["fieldName"], DataType.VARCHAR, max_length=8192)
        else:
            options = {"is_primary": field.get("isPrimary", False), **field.get("elementTypeParams", {})}
            schema.add_field(field["fieldName"], TYPES[field["dataType"]], **options)
    if "FloatVector" not in types.values():
        schema.add_field("filler", DataType.FLOAT_VECTOR, dim=2)
        indexes.add_index("filler", "FLAT", metric_type="L2")
    for index in body["indexParams"]:
        params = dict(index["params"])
        if types[index["fieldName"]] != "BinaryVector":
            indexes.add_index(index["fieldName"], params.pop("index_type"), metric_type=index["metricType"], params=params)
    client.create_collection(name, schema=schema, index_params=indexes)
    requests[name] = (body, types)


def bit_distance(metric, a, b):
    x, y = (int.from_bytes(base64.b64decode(text), "big") for text in (a, b))
    return (x ^ y).bit_count() if metric == "HAMMING" else 1 - (x & y).bit_count() / ((x | y).bit_count() or 1)


def act(route, name, body):
    request, types = requests[name]
    where, output = body.get("filter", ""), body.get("outputFields")

    def given(field, value):
        return {int(index): float(weight) for index, weight in value.items()} if types.get(field) == "SparseFloatVector" else value

    def shown(row):
        return {field: json.dumps(value) if types.get(field) == "JSON" else value for field, value in row.items()}

    match route:
        case "collections/describe":
            fields = [
                {"name": f["fieldName"], "type": f["dataType"], "primaryKey": f.get("isPrimary"), "params": pairs(f.get("elementTypeParams", {}))}
                for f in request["schema"]["fields"]
            ]
            properties = pairs(client.describe_collection(name)["properties"])
            load = f"LoadState{client.get_load_state(name)['state'].name}"
            return {"fields": fields, "indexes": request["indexParams"], "load": load, "properties": properties}
        case "collections/alter_properties":
            client.alter_collection_properties(name, body["properties"])
        case "collections/drop_properties":
            client.drop_collection_properties(name, body["propertyKeys"])
        case "collections/drop":
            client.drop_collection(name)
            del requests[name]
        case "entities/upsert":
            filler = {} if "FloatVector" in types.values() else {"filler": [0, 0]}
            rows = [{**filler, **{field: given(field, value) for field, value in row.items()}} for row in body["data"]]
            return {"upsertCount": client.upsert(name, rows)["upsert_count"]}
        case "entities/delete":
            client.delete(name, filter=where)
        case "entities/query":
            limit = {"limit": body["limit"]} if body.get("limit") else {}
            return [shown(dict(row)) for row in client.query(name, where, output, **limit)]
        case "entities/search":
            field, [probe] = body["annsField"], body["data"]
            if types[field] == "BinaryVector":
                metric = request["indexParams"][0]["metricType"]
                rows = client.query(name, where, list({*output, field}))
                hits = [{**shown(dict(row)), "distance": bit_distance(metric, probe, row[field])} for row in rows]
                return sorted(hits, key=lambda hit: hit["distance"])[: body["limit"]]
            [hits] = client.search(name, [given(field, probe)], where, body["limit"], output, body["searchParams"], anns_field=field)
            return [{**shown(hit["entity"]), client_key(request): hit.id, "distance": hit["distance"]} for hit in hits]
        case _:
            raise NotImplementedError(route)
    return {}


def client_key(request):
    return next(field["fieldName"] for field in request["schema"]["fields"] if field.get("isPrimary"))


def handle(_method, path, headers, body):
    if headers.get("authorization") != f"Bearer {TOKEN}":
        return 401, {"code": 1800, "message": "user hasn't authenticated"}
    route, name = "/".join(path[2:]), body.get("collectionName")
    try:
        if route == "collections/list":
            data = client.list_collections()
        elif route == "collections/create":
            data = name in requests or create(name, body) or {}
        elif name in requests:
            data = act(route, name, body)
        else:
            return 200, {"code": 100, "message": f"can't find collection[database=default][collection={name}]"}
    except Exception as error:
        return 200, {"code": 65535, "message": str(error)}
    return 200, {"code": 0, "data": data}


serve(int(PORT), handle)
