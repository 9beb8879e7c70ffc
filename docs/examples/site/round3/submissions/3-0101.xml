<data id="death_registration" version="1">
  <openhds><fieldWorkerId>FW3</fieldWorkerId><visitId>L002003</visitId><individualId>P0011</individualId></openhds>
  <dateOfDeath>2020-04-11</dateOfDeath><causeOfDeath>unknown</causeOfDeath>
  <meta><instanceID>uuid:3-0101</instanceID></meta>
</data>
