"""A control system on Python's own HTTP client, which logs in only when asked to.

It is given the collection's URL, and acts on the lines "raise" and "revise".
"""
import json
import sys
import time
import urllib.request
import uuid
from datetime import datetime

url = sys.argv[1]
passwords = urllib.request.HTTPPasswordMgrWithDefaultRealm()
passwords.add_password(None, url, "utc", "made-up-password")
opener = urllib.request.build_opener(urllib.request.ProxyHandler({}), urllib.request.HTTPBasicAuthHandler(passwords))


def call(method, path="", record=None):
    request = urllib.request.Request(url + path, record and json.dumps(record).encode(), {"Content-Type": "application/json"}, method=method)
    for _ in range(3):
        try:
            return json.load(opener.open(request, timeout=60))["Result"]["ResultData"]
        except OSError as error:
            if getattr(error, "code", 0) != 503:
                return None
            time.sleep(0.1)


for line in sys.stdin:
    if line.strip() == "raise":
        filed = call("POST", record=dict(
            CONTACTRECORDCODE=1, UDFCHAR08=str(uuid.uuid4()), EQUIPMENTCODE="TLC-7", NOTES="נורה שרופה", AlertTime=datetime.now().isoformat(" "),
            STATUSCODE="O", CONTACTSOURCE="UTC", ORGANIZATIONID="O1", SERVICEPROBLEMCODE="LAMP", PRIORITYCODE=2, COPYCOMMENTS="_",
            CLASSCODE="MAINT", TYPECODE="ACT"))
    else:
        call("PUT", record=call("GET", f"/{filed['CONTACTRECORDCODE']}%23O1") | {"NOTES": "two lamps"})
