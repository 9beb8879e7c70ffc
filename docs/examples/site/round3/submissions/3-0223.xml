<data id="death_registration" version="1">
  <openhds><fieldWorkerId>FW4</fieldWorkerId><visitId>L043003</visitId><individualId>P0353</individualId></openhds>
  <dateOfDeath>2021-12-08</dateOfDeath><causeOfDeath>cough</causeOfDeath>
  <meta><instanceID>uuid:3-0223</instanceID></meta>
</data>
