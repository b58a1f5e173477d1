# A school, with the features that MySQL and MariaDB have of their own.
SET FOREIGN_KEY_CHECKS = 0;
CREATE TABLE `schools` (
  `id` int(10) unsigned NOT NULL AUTO_INCREMENT,
  `name` varchar(60) CHARACTER SET utf8mb4 NOT NULL COMMENT 'As on the door; it''s unique',
  `kind` enum('primary','secondary','it\'s \\ other') NOT NULL DEFAULT 'primary',
  `founded` year,
  `head_id` int unsigned,
  `logo` varbinary(4),
  `details` json,
  PRIMARY KEY (`id`),
  UNIQUE KEY `name` (`name`(50)),
  KEY `by_kind` (`kind`),
  CONSTRAINT `school_head` FOREIGN KEY (`head_id`) REFERENCES `teachers` (`person_id`)
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4;
CREATE TABLE persons (
  id int unsigned NOT NULL,
  `key` char(8) NOT NULL,
  is_adult tinyint(1) NOT NULL DEFAULT 0,
  has_bike bit(1),
  phone varchar(20),
  email varchar(80),
  rights set('read','write'),
  updated_at timestamp NOT NULL DEFAULT CURRENT_TIMESTAMP ON UPDATE CURRENT_TIMESTAMP,
  CONSTRAINT reachable CHECK (phone IS NOT NULL OR email IS NOT NULL)
);
ALTER TABLE persons ADD PRIMARY KEY (id), ADD UNIQUE (`key`);
ALTER TABLE persons MODIFY id int unsigned NOT NULL AUTO_INCREMENT, AUTO_INCREMENT = 5;
CREATE TABLE teachers (
  person_id int unsigned PRIMARY KEY,
  school_id int unsigned NOT NULL,
  salary decimal(7,2) CHECK (salary > 0),
  FOREIGN KEY (person_id) REFERENCES persons (id),
  FOREIGN KEY (school_id) REFERENCES schools (id) ON DELETE CASCADE
);
CREATE TABLE courses (
  school_id int unsigned NOT NULL,
  code varchar(6) NOT NULL,
  starts_at time NOT NULL,
  ends_at time NOT NULL,
  PRIMARY KEY (school_id, code),
  FOREIGN KEY (school_id) REFERENCES schools (id),
  CHECK (starts_at < ends_at)
);
CREATE TABLE enrolments (
  person_key char(8) NOT NULL,
  school_id int unsigned NOT NULL,
  course_code varchar(6) NOT NULL,
  PRIMARY KEY (person_key, school_id, course_code),
  FOREIGN KEY (person_key) REFERENCES persons (`key`),
  FOREIGN KEY (school_id, course_code) REFERENCES courses (school_id, code)
);
CREATE TABLE marks (
  id serial,
  person_key char(8) NOT NULL,
  school_id int unsigned NOT NULL,
  course_code varchar(6) NOT NULL,
  score tinyint NOT NULL,
  FOREIGN KEY (school_id) REFERENCES schools (id),
  FOREIGN KEY (person_key, school_id, course_code) REFERENCES enrolments (person_key, school_id, course_code),
  CHECK (score BETWEEN 1 AND 10)
);
CREATE VIEW adults AS SELECT id FROM persons WHERE is_adult;
DELIMITER //
CREATE TRIGGER tidy BEFORE UPDATE ON persons FOR EACH ROW BEGIN SET NEW.phone = TRIM(NEW.phone); END//
DELIMITER ;
