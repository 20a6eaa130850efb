<?xml version="1.0" encoding="UTF-8"?>
<web-fragment xmlns="https://jakarta.ee/xml/ns/jakartaee" version="6.0">
  <name>countersign_console</name>

  <servlet>
    <servlet-name>faces</servlet-name>
    <servlet-class>jakarta.faces.webapp.FacesServlet</servlet-class>
    <load-on-startup>1</load-on-startup>
    <!-- A little above the largest file that can be imported. -->
    <multipart-config>
      <max-file-size>9000000</max-file-size>
      <max-request-size>9000000</max-request-size>
    </multipart-config>
  </servlet>
  <servlet-mapping>
    <servlet-name>faces</servlet-name>
    <url-pattern>*.xhtml</url-pattern>
  </servlet-mapping>

  <context-param>
    <param-name>jakarta.faces.FACELETS_SKIP_COMMENTS</param-name>
    <param-value>true</param-value>
  </context-param>
  <!-- Holds a page back until it is whole, so that a problem met while rendering can replace it. -->
  <context-param>
    <param-name>jakarta.faces.FACELETS_BUFFER_SIZE</param-name>
    <param-value>262144</param-value>
  </context-param>
  <context-param>
    <param-name>primefaces.CSP</param-name>
    <param-value>true</param-value>
  </context-param>
  <!-- PrimeFaces appends its nonce, so script-src comes last. Its widgets need style attributes. -->
  <context-param>
    <param-name>primefaces.CSP_POLICY</param-name>
    <param-value>default-src 'none'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'; connect-src 'self'; font-src 'self'; img-src 'self' data:; style-src 'self' 'unsafe-inline'; script-src 'self'</param-value>
  </context-param>
  <context-param>
    <param-name>primefaces.TOUCHABLE</param-name>
    <param-value>false</param-value>
  </context-param>
</web-fragment>
