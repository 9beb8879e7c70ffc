-- The secret from which each release of shared extracts gets its pseudonyms.

CREATE TABLE vault.secret (
    secret text NOT NULL
);
CREATE UNIQUE INDEX secret_is_one_row ON vault.secret ((true));
CALL meta.describe('vault.secret', 'One row, made when first needed. Without it no pseudonym can be traced or made again.',
    'secret', '244 random bits.');

CREATE FUNCTION core.release_key(release text) RETURNS text
LANGUAGE sql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
    INSERT INTO vault.secret SELECT gen_random_uuid()::text || gen_random_uuid() ON CONFLICT DO NOTHING;
    SELECT encode(sha256(convert_to(secret || release, 'UTF8')), 'hex') FROM vault.secret;
$$;
