<data id="death_registration" version="1">
  <openhds><fieldWorkerId>FW3</fieldWorkerId><visitId>L074003</visitId><individualId>P0448</individualId></openhds>
  <dateOfDeath>2021-11-14</dateOfDeath><causeOfDeath>cough</causeOfDeath>
  <meta><instanceID>uuid:3-0222</instanceID></meta>
</data>
