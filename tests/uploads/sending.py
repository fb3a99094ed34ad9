"""Sheets sent through the API, as an editor."""

from django.core.files.uploadedfile import SimpleUploadedFile

HEADER = "Ref,Time,Price,Volume,Buyer,Seller\n"


class Sent:
    def __init__(self, desk, content, *, by="editor", name="deals.csv", mapping=None, **more):
        self.client = desk.api(by)
        defaults = {} if "purpose" in more else {"market": "PRACTICE", "source": "Demo Broker"}
        body = {name: value for name, value in (defaults | more).items() if value}
        body["file"] = SimpleUploadedFile(name, content.encode() if isinstance(content, str) else content)
        if mapping:
            body["mapping_file"] = SimpleUploadedFile("mapping.toml", mapping.encode())
        self.answer = self.client.post("/api/v1/uploads/", body, format="multipart")
        self.id = self.answer.json().get("id")
        self.path = f"/api/v1/uploads/{self.id}/"

    @property
    def preview(self):
        return self.client.get(f"{self.path}preview/").json()

    def rows(self, fate):
        return self.client.get(f"{self.path}rows/", {"fate": fate}).json()["results"]

    def post(self, step, **body):
        return self.client.post(f"{self.path}{step}/", body)

    def commit(self, status=200, **body):
        answer = self.post("commit", **{"digest": self.preview["digest"], **body})
        assert answer.status_code == status, answer.json()
        return answer.json()


def deal(reference, clock, price, volume=1000, buyer="Alder Energy", seller="Birch Trading", day="2026-03-03"):
    return f"{reference},{day} {clock},{price},{volume},{buyer},{seller}\n"
