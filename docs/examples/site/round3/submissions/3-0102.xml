<data id="death_registration" version="1">
  <openhds><fieldWorkerId>FW3</fieldWorkerId><visitId>L002003</visitId><individualId>P0011</individualId></openhds>
  <dateOfDeath>2020-03-12</dateOfDeath><causeOfDeath>fever</causeOfDeath>
  <meta><instanceID>uuid:3-0102</instanceID><deprecatedID>uuid:3-0101</deprecatedID></meta>
</data>
