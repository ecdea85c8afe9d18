<?xml version="1.0" encoding="UTF-8"?>
<OpenSearchDescription xmlns="http://a9.com/-/spec/opensearch/1.1/">
  <ShortName>{{ library.name|truncatechars:16 }}</ShortName>
  <Description>{{ library.description|default:library.name|truncatechars:1024 }}</Description>
  <InputEncoding>UTF-8</InputEncoding>
  <Url type="text/html" template="{{ site }}/search?q={searchTerms}&amp;page={startPage?}"/>
  <Url type="application/atom+xml" template="{{ site }}/feed.atom?q={searchTerms}"/>
  <Url type="application/opensearchdescription+xml" rel="self" template="{{ site }}/opensearch.xml"/>
</OpenSearchDescription>
