<?xml version="1.0" encoding="UTF-8"?>
<web-app xmlns="https://jakarta.ee/xml/ns/jakartaee" version="6.0">
  <display-name>Countersign</display-name>
  <request-character-encoding>UTF-8</request-character-encoding>
  <!-- The session holds the state of views. It is not the login, and is worthless without it. -->
  <session-config>
    <cookie-config>
      <name>countersign-views</name>
      <http-only>true</http-only>
      <attribute>
        <attribute-name>SameSite</attribute-name>
        <attribute-value>Lax</attribute-value>
      </attribute>
    </cookie-config>
    <tracking-mode>COOKIE</tracking-mode>
  </session-config>
  <error-page>
    <location>/error</location>
  </error-page>
</web-app>
